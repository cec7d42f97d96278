//! The Modbus server at its pins, against the specification.

use rulefab_hdl::board::register_map::Point;
use rulefab_hdl::modbus::{Parity, Serial};
use rulefab_sim::Engine;

use crate::common::board::{Rig, SERIAL, fittings, lone};

/// `beat` toggles in every scan.
const LADDER: &str =
    "SCAN 100us\nINPUT a, b, c, d, e, f\nINPUT n : INT\nOUTPUT x, beat\nOUTPUT copy : INT
    LD a\nOUT x\nLDNOT beat\nOUT beat\nLD P_On\nMOV n copy";
const CYCLES_IN_A_SCAN: u64 = 400;

fn rig(engine: Engine) -> Rig {
    Rig::new(lone(LADDER), engine)
}

fn framed(bytes: &[u8]) -> Vec<u8> {
    let step = |sum: u16, _| if sum & 1 == 1 { sum >> 1 ^ 0xa001 } else { sum >> 1 };
    let sum = bytes.iter().fold(0xffff, |sum, &byte| (0..8).fold(sum ^ u16::from(byte), step));
    [bytes, &sum.to_le_bytes()].concat()
}

/// To station 1.
fn request(function: u8, address: u16, count: u16, rest: &[u8]) -> Vec<u8> {
    [&[1, function][..], &address.to_be_bytes(), &count.to_be_bytes(), rest].concat()
}

/// Both without their checksums.
#[track_caller]
fn ask(rig: &mut Rig, request: &[u8]) -> Vec<u8> {
    rig.cable().line.queue(&framed(request));
    let answer = rig.cable().answer();
    let body = &answer[..answer.len().saturating_sub(2)];
    assert!(answer.is_empty() || answer == framed(body), "{answer:?}");
    body.to_vec()
}

#[track_caller]
fn still_answers(rig: &mut Rig) {
    assert_eq!(ask(rig, &request(3, 0, 1, &[])), [1, 3, 2, b'r', b'f']);
}

#[test]
fn the_checksum_of_these_tests_is_the_specifications() {
    assert_eq!(framed(&[2, 7]), [2, 7, 0x41, 0x12]);
}

#[test]
fn all_eight_functions_work_on_every_engine() {
    for engine in [Engine::Native, Engine::Verilator, Engine::Icarus] {
        let mut rig = rig(engine);
        let [a, n, a_value, n_value] =
            ["a", "n", "a:value", "n:value"].map(|name| rig.address(name));
        rig.react(&[("b", 1), ("f", 1), ("n", 0xfffe)], 0, []);
        assert_eq!(ask(&mut rig, &request(2, a, 6, &[])), [1, 2, 1, 0b10_0010]);
        assert_eq!(ask(&mut rig, &request(4, n - 1, 2, &[])), [1, 4, 4, 0, 1, 0xff, 0xfe]);
        for single in [request(5, a_value, 0xff00, &[]), request(6, n_value, 0x8001, &[])] {
            assert_eq!(ask(&mut rig, &single), single);
        }
        let bits = request(15, a_value + 1, 10, &[2, 0b1000_0011, 0b10]);
        assert_eq!(ask(&mut rig, &bits), bits[..6]);
        assert_eq!(ask(&mut rig, &request(1, a_value, 12, &[])), [1, 1, 2, 0b111, 0b101]);
        let words = request(16, n_value, 2, &[4, 0x12, 0x34, 0, 1]);
        assert_eq!(ask(&mut rig, &words), words[..6]);
        assert_eq!(ask(&mut rig, &request(3, n_value, 2, &[])), [1, 3, 4, 0x12, 0x34, 0, 1]);
        assert_eq!(rig.react(&[], 0, ["x", "copy"]), [1, 0x1234]);
    }
}

#[test]
fn wrong_requests_get_their_exceptions_and_write_nothing() {
    let mut rig = rig(Engine::Verilator);
    let (value, last) = (rig.address("a:value"), rig.address("n:forced"));
    let status_end = rig.hosted.map.status.last().unwrap().address as u16 + 1;
    let longest = |count: u16, bytes: u8| {
        request(15, value, count, &[vec![bytes], vec![0xff; bytes.into()]].concat())
    };
    for (wrong, code) in [
        (vec![1, 7], 1),
        (vec![1, 43, 14, 1, 0], 1),
        (request(8, 0, 0, &[]), 1),
        (request(0, 0, 1, &[]), 1),
        (request(3, 0x2000, 1, &[]), 1),
        (request(6, 0x2000, 1, &[]), 1),
        (request(3, status_end, 1, &[]), 2),
        (request(4, status_end - 1, 2, &[]), 2),
        (request(1, 0x4000, 1, &[]), 2),
        (request(3, 0xffff, 2, &[]), 2),
        (request(6, 0, 1, &[]), 2),
        (request(16, last, 2, &[4, 0, 1, 0, 1]), 2),
        (request(1, 0, 2000, &[]), 2),
        (longest(1968, 246), 2),
        (request(3, 0, 0, &[]), 3),
        (request(3, 0xffff, 126, &[]), 3),
        (request(2, 0, 2001, &[]), 3),
        (request(3, 0, 0x0801, &[]), 3),
        (request(3, 0, 1, &[0]), 3),
        (vec![1, 3, 0, 0, 0], 3),
        (request(5, value, 1, &[]), 3),
        (request(15, value, 9, &[1, 0xff]), 3),
        (longest(1969, 247), 3),
        (request(16, value, 2, &[4, 0, 1]), 3),
        (request(16, value, 0, &[0]), 3),
        (request(16, value, 2, &[4, 0, 1, 0, 2]), 4),
    ] {
        assert_eq!(ask(&mut rig, &wrong), [1, wrong[1] | 0x80, code], "{wrong:?}");
    }
    assert!(
        rig.device
            .client
            .read(value.into(), usize::from(last - value) + 1)
            .unwrap()
            .iter()
            .all(|&it| it == 0)
    );
}

#[test]
fn broken_and_foreign_frames_get_no_answer_and_never_disturb_the_scans() {
    let mut rig = rig(Engine::Verilator);
    rig.probe(&["beat", "x"]);
    let stop = framed(&request(6, rig.address("board:stop"), 1, &[]));
    let levels = |rig: &mut Rig, bytes: &[u8]| {
        Vec::from_iter(bytes.iter().flat_map(|&byte| rig.cable().line.character(byte)))
    };
    let (whole, mut rng) = (levels(&mut rig, &stop), fastrand::Rng::with_seed(1));

    let mut bad = Vec::new();
    // Each bit in turn is wrong: start, data, parity and stop.
    bad.extend((0..whole.len()).map(|at| {
        Vec::from_iter(whole.iter().enumerate().map(|(place, &level)| level != (place == at)))
    }));
    bad.extend(
        (0..stop.len())
            .map(|at| levels(&mut rig, &[&stop[..at], &[stop[at] ^ 3], &stop[at + 1..]].concat())),
    );
    bad.extend((1..stop.len()).map(|end| levels(&mut rig, &stop[..end])));
    bad.extend(
        [2, 247, 255].map(|station| levels(&mut rig, &framed(&[&[station], &stop[1..6]].concat()))),
    );
    // Too short, too long, two without a silence between them, a pause of two characters, a break, and noise.
    bad.extend(
        [framed(&[1]), framed(&[&stop[..6], &[0; 249]].concat()), [&[9], &stop[..]].concat()]
            .map(|frame| levels(&mut rig, &frame)),
    );
    bad.push([&whole[..44], &[true; 22], &whole[44..]].concat());
    bad.push(vec![false; 300]);
    bad.extend((0..20).map(|_| Vec::from_iter((0..200).map(|_| rng.bool()))));
    for levels in bad {
        rig.cable().line.queue_levels(levels.clone());
        rig.cable().run(8 * (levels.len() + 150));
        assert_eq!(rig.cable().answer(), [0; 0], "{levels:?}");
        still_answers(&mut rig);
    }
    let changes = &rig.cable().changes[1..];
    assert!(
        changes.len() > 500
            && changes
                .windows(2)
                .all(|it| it[1].0 - it[0].0 == CYCLES_IN_A_SCAN && it[1].1[1] == 0)
    );
}

#[test]
fn a_pause_of_one_and_a_half_characters_is_allowed() {
    let mut rig = rig(Engine::Verilator);
    for byte in framed(&request(3, 0, 1, &[])) {
        rig.cable().line.queue(&[byte]);
        rig.cable().line.queue_levels([true; 16]);
    }
    assert_eq!(rig.cable().answer(), framed(&[1, 3, 2, b'r', b'f']));
}

#[test]
fn a_broadcast_is_carried_out_in_silence() {
    let mut rig = rig(Engine::Verilator);
    let to_all = |request: Vec<u8>| [&[0], &request[1..]].concat();
    for request in
        [request(6, rig.address("n:value"), 7, &[]), request(3, 0, 1, &[]), request(9, 0, 1, &[])]
    {
        assert_eq!(ask(&mut rig, &to_all(request)), [0; 0]);
    }
    assert_eq!(rig.get("n:value"), 7);
}

#[test]
fn a_host_may_be_off_by_two_percent_with_any_parity() {
    // The second is 115,200 baud at 12 MHz.
    for (parity, baud, cycles_in_a_bit) in
        [(Parity::Even, 19_200, 8), (Parity::Odd, 115_200, 104), (Parity::None, 9600, 15)]
    {
        let serial = Serial { parity, baud, cycles_in_a_bit, ..SERIAL };
        let mut rig = Rig::with(
            lone(LADDER),
            if cycles_in_a_bit > 50 { Engine::Verilator } else { Engine::Native },
            serial,
            &fittings(),
        );
        for pace in [0.98, 1.02] {
            rig.cable().line.pace = pace;
            for value in [0, -1, 0x55aa] {
                let write = request(6, rig.address("n:value"), value as u16, &[]);
                assert_eq!((ask(&mut rig, &write), rig.get("n:value")), (write, value));
            }
        }
        rig.cable().line.pace = 1.15;
        assert_eq!(ask(&mut rig, &request(3, 0, 1, &[])), [0; 0]);
    }
}

#[test]
fn wide_and_signed_values_keep_their_range() {
    let rules = "INPUT wide OF 20 SIGNED BITS MEANS <n> is wide\nINPUT small OF 4 SIGNED BITS MEANS <n> is small\nGROUP g WHEN go";
    let mut rig = Rig::new(lone(rules), Engine::Native);
    for (name, value) in [("wide", -524_288), ("wide", 524_287), ("small", -8), ("small", 7)] {
        rig.set(&format!("{name}:value"), value);
        rig.set(&format!("{name}:forced"), 1);
        assert_eq!(rig.get(name), value);
    }
    for (name, value) in [("small:value", 8), ("small:value", -9_i16 as u16), ("wide:value", 8)] {
        let write = request(6, rig.address(name), value, &[]);
        assert_eq!(ask(&mut rig, &write), [1, 0x86, 4]);
    }
}

#[test]
fn a_wide_value_changes_only_with_its_low_half() {
    for engine in [Engine::Native, Engine::Verilator] {
        let mut rig =
            Rig::new(lone("INPUT wide OF 20 BITS MEANS <n> is wide\nGROUP g WHEN go"), engine);
        rig.set("wide:value", 65_535);
        rig.set("wide:forced", 1);
        let high = rig.address("wide:value");
        for (address, half, seen) in [(high, 1, 65_535), (high + 1, 0, 65_536)] {
            ask(&mut rig, &request(6, address, half, &[]));
            assert_eq!(rig.get("wide"), seen);
        }
    }
}

#[test]
fn a_trigger_whose_answer_is_lost_is_not_given_again() {
    let mut rig = Rig::new(lone("GROUP g WHEN go"), Engine::Native);
    let go = rig.project.signals.iter().position(|signal| signal.declared.name == "go").unwrap();
    rig.cable().answers_to_lose = 1;
    let error = rig.device.set(&rig.hosted, Point::Trigger(go), 1).unwrap_err();
    assert_eq!(error.to_string(), "the trigger may or may not have been given");
    rig.cable().answers_to_lose = 1;
    assert_eq!(rig.device.get(&rig.hosted, Point::Decisions(0)).unwrap(), 1);
}

#[test]
fn the_largest_memory_shows_every_column() {
    let rules = "INPUT n OF 4 BITS MEANS <n> is given\nMEMORY FOR 1024 FACTS: <n> was given\nGROUP g WHEN go
        IF <n> is given THEN REMEMBER <n> was given";
    let mut rig = Rig::new(lone(rules), Engine::Native);
    for (name, value) in [("n:value", 9), ("n:forced", 1), ("go:trigger", 1)] {
        rig.set(name, value);
    }
    rig.cable().run(10_000);
    let column = rig.hosted.map.find(Point::Remembered(0, 1)).unwrap().address;
    assert_eq!(rig.device.client.read(column, 1).unwrap(), [9]);
}
