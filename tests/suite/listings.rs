//! What each instruction of a listing does, scan by scan, on the hardware and after conversion.

use rulefab_lang::Time;
use rulefab_lang::trace::{Moment, Trace};
use rulefab_sim::Setup;

use crate::common::ladders::{gives, hardware, inputs, lone, model, wave};

/// With `|` between its lines, and a scan every 100 ms.
#[track_caller]
fn check(listing: &str, given: &str, expected: &str) {
    gives(&format!("SCAN 100ms\n{}", listing.replace('|', "\n")), given, expected);
}

const ALL_OF_THREE: &str = "a 01010101\n b 00110011\n c 00001111";

#[test]
fn logic_has_no_precedence() {
    check(
        "LD a|OR b|AND c|OUT x|OUT NOT y|LD NOT a|AND NOT b|OR NOT c|OUT z",
        ALL_OF_THREE,
        "x 00000111\n y 11111000\n z 11111000",
    );
}

#[test]
fn blocks_join_in_series_and_in_parallel() {
    check(
        "LD a|OR b|LDNOT a|OR c|ANDLD|OUT x|LD a|AND b|LD c|ANDNOT a|OR LD|OUT y|LD a|LD b|XORLD|NOT|OUT z",
        ALL_OF_THREE,
        "x 00100111\n y 00011011\n z 10011001",
    );
}

#[test]
fn a_write_is_seen_at_once_and_the_last_one_wins() {
    check(
        "LD later|OUT x|LD a|OUT later|AND later|OUT y|LD a|OUT z|LD b|OUT z",
        "a 0110\n b 1100",
        "x 0011\n y 0110\n z 1100",
    );
}

#[test]
fn a_contact_is_read_where_it_stands() {
    check("LD q|OUT TR0|LD a|OUT q|LD TR0|OUT old", "a 1001", "q 1001\n old 0100");
    check("LD a|LD q|KEEP q", "a 1110", "q 1010");
}

#[test]
fn a_temporary_relay_replaces_the_condition_or_adds_an_input() {
    check("LD a|OUT TR0|AND b|OUT x|LD TR 0|AND c|OUT y", ALL_OF_THREE, "x 00010001\n y 00000101");
    check(
        "LD a|OUT TR0|AND b|LD TR0|AND c|KEEP(011) q",
        "a 011011\n b 110000\n c 000110",
        "q 011100",
    );
}

#[test]
fn latches() {
    check(
        "LD a|SET x|LD b|RSET x|RSET y|LD a|SET y|LD a|LD b|KEEP z",
        "a 010011\n b 000110",
        "x 011001\n y 011011\n z 011001",
    );
}

#[test]
fn a_rise_fires_in_the_first_scan_and_a_fall_does_not() {
    check("LD a|DIFU up|DIFD down|OUT same", "a 110100", "up 100100\n down 001010\n same 110100");
    check("LD a|DIFD x|%LD a|OUT y|LD a|DOWN|OUT z", "a 0010", "x 0001\n y 0001\n z 0001");
}

#[test]
fn edge_prefixes() {
    check(
        "@LD a|OUT w|LD b|@AND a|OUT x|LD P_Off|%OR a|OUT y|LD b|@ANDNOT a|OUT z|LD a|@SET s|LD b|RSET s",
        "a 011011\n b 001110",
        "w 010010\n x 000010\n y 000100\n z 001100\n s 010000",
    );
}

#[test]
fn timers_count_in_their_units() {
    check(
        "LD a|TIM 0 #0003|TIMH 1 #0015|TIMX 2 &2|TIM 3 #0000",
        "a 0111110110",
        "T0 0000110000\n T1 0001110000\n T2 0001110000\n T3 0111110110",
    );
}

#[test]
fn a_set_value_in_a_word_is_bcd_and_is_taken_at_the_start() {
    check(
        "LD P_First_Cycle|MOV #0020 D5|LD b|MOV #0030 D5|LD a|TIMH 0 D5|LD P_On|MOV T0 D6",
        "a 111101111\n b 010000000",
        "T0 001100001\n D6 32 16 0 0 48 48 32 16 0",
    );
}

#[test]
fn a_counter_counts_rises_and_reset_wins() {
    check(
        "LD a|LD b|CNT 7 #0002|LD P_On|MOV C7 D0",
        "a 1010101011010\n b 0000011000000",
        "C7 0011100000011\n D0 1 1 0 0 0 2 2 2 1 1 1 0 0",
    );
}

#[test]
fn a_ring_counter_flags_each_wrap() {
    check(
        "LD a|LD b|LD c|CNTR(12) 0 #0002|LD P_On|MOV C0 D0",
        "a 10101000100100\n b 00000010101000\n c 00000000000010",
        "C0 00001111110000\n D0 1 1 2 2 0 0 2 2 2 2 1 2 0 0",
    );
}

#[test]
fn a_shift_register_spans_words() {
    check(
        "LD P_First_Cycle|MOV #8001 HR10|LD a|LD b|LD c|SFT(10) HR 10 HR 11|LD HR 1100|OUT x|LD P_On|MOV H10 D0|MOV HR11 D1",
        "a 001000\n b 011010\n c 000001",
        "x 011100\n D0 32769 2 2 2 4 0\n D1 0 1 1 1 2 0",
    );
}

#[test]
fn mov_carries_words_to_and_from_bits() {
    check(
        "LD a|MOV 0 100|MOV 1 D0|@MOV -1 D1|LD 0.02|OUT x|LD 100.02|OUT y",
        "a 011\n 0.02 110\n 1 7 8 65535",
        "y 010\n x 110\n 100.02 010\n D0 0 8 65535\n D1 0 65535 65535",
    );
}

#[test]
fn an_interlock_clears_coils_and_timers_and_holds_the_rest() {
    check(
        "LD il|IL(02)|LD a|OUT x|TIM 0 #0001|LD P_Off|OUT NOT y|LD a|LD b|KEEP k|LD a|LD b|CNT 1 #0001|ILC(03)|LD a|OUT after",
        "il 110011\n a 111111\n b 001000",
        "x 110011\n y 110011\n T0 010001\n k 111111\n C1 111111\n after 111111",
    );
}

#[test]
fn interlocks_add_up_and_one_end_clears_them() {
    check(
        "LD a|IL|LD c|OUT x|LD b|IL|LD c|OUT y|ILC|LD c|OUT z",
        ALL_OF_THREE,
        "x 00000101\n y 00000001\n z 00001111",
    );
}

#[test]
fn a_jump_is_taken_when_off_and_timers_run_on() {
    check(
        "LD j|JMP(04) 00|LD a|OUT x|TIM 0 #0002|JME(05) 00|LD j|CJP 00|LD a|OUT y|JME 00",
        "j 10011\n a 10110",
        "x 11110\n T0 00010\n y 00111",
    );
}

#[test]
fn system_flags_in_every_spelling() {
    gives(
        "SCAN 50ms\nLD 25313\nAND P_On\nAND 1813\nANDNOT 25314\nOUT on\nLD 25315\nAND P_First_Cycle\nOUT first\n\
        LD 25500\nOUT fast\nLD P_0_2s\nOUT middle\nLD 1902\nOUT slow",
        "none 000000000000",
        "on 111111111111\n first 100000000000\n fast 010101010101\n middle 001100110011\n slow 000000000011",
    );
    gives("SCAN 330ms\nLD P_0_1s\nOUT x", "none 00000000", "x 00110110");
}

#[test]
fn the_style_of_the_manuals_needs_no_declarations() {
    let listing = "00000 LD      00000|00001 AND NOT 00001|00002 TIM     000|            # 0002|00003 LD      TIM 000|\
        00004 OUT     00500|00005 LD 0500|00006 MOV(21) ---|   #  00FF|   DM 0010|00007 OUT HR 015|00008 END(01) ---|what follows is not read";
    check(
        listing,
        "00000 11110\n 00001 00000",
        "00500 00110\n HR015 00110\n DM0010 0 0 255 255 255",
    );
}

#[test]
fn names_stand_for_addresses_in_any_case() {
    check(
        "INPUT Start AT 0.01|OUTPUT motor AT 100.00|ld I: 0.01 ' it starts|and START|out Q:100.00",
        "Start 010",
        "motor 010",
    );
}

#[test]
fn a_written_input_is_read_again_in_each_scan() {
    check("INPUT a, b|LD b|RSET a|LD a|OUT x", "a 1110\n b 0100", "x 1010");
}

#[test]
fn a_timer_of_a_day_ends_on_its_millisecond() {
    let project = lone("SCAN 10s\nLD a\nTON day T#24h\nOUT x\nLD a\nTON more T#24h1ms\nOUT y");
    let row = |seconds: u64| Moment { time: Time(seconds * 1_000_000_000), values: vec![1] };
    let trace = Trace { signals: Vec::new(), rows: vec![row(20), row(86_430)] };
    let rows = hardware(&project, &trace, 1, &Setup::default()).outputs.rows;
    let rows: Vec<_> =
        rows.iter().map(|row| (row.time.0 / 1_000_000_000, &row.values[..])).collect();
    assert_eq!(rows, [(0, &[0, 0][..]), (86_420, &[1, 0]), (86_430, &[1, 1])]);
}

#[test]
fn a_timer_of_a_millisecond_works_with_faster_scans() {
    gives("SCAN 250us\nLD a\nTON t T#1ms\nOUT x", "a 1111110", "x 0000110");
}

#[test]
fn a_number_out_of_range_stops_the_ladder_with_its_outputs_off() {
    for (start, step) in
        [("INT := 32766", "ADD n 1"), ("UINT := 1", "SUB n 1"), ("TIME := T#1d", "ADD n T#6d")]
    {
        let project = lone(&format!("VAR n : {start}\nLD a\nOUT x\nLD a\n{step} => n"));
        let given = inputs(&project, "a 1111");
        let history = hardware(&project, &given, 2, &Setup::default());
        assert_eq!(wave(&history.outputs, "x", Time(1_000_000), 4), [1, 0, 0, 0]);
        assert!(history.troubles[0].problem.message.starts_with("at 1 ms, rung 2 gives"));
        assert_eq!(model(&project, &given).troubles, history.troubles);
    }
}

#[test]
fn every_system_flag_of_cx_programmer_that_works() {
    gives(
        "SCAN 5ms\nLD P_First_Cycle_Task\nAND A200.15\nAND A200.11\nAND CF113\nANDNOT CF114\nOUT first\n\
        LD P_0_01s\nOUT fastest\nLD CF103\nOUT fast\nLD CF104\nOUT slow",
        "none 00000000",
        "first 10000000\n fastest 01010101\n fast 00110011\n slow 00000000",
    );
}

#[test]
fn a_bit_with_a_dot_is_no_flag_of_the_c20p() {
    check("LD 18.13|OUT x|LD 19.02|OUT y", "18.13 010\n 19.02 101", "x 010\n y 101");
}

#[test]
fn comparison_contacts() {
    check(
        "LD a|AND=(300) 1 &5|OUT eq|LD a|AND<=(315) 1 &5|OUT le|LD<> 1 #5|OUT ne|LD > 1 &5|OUT gt|\
        LDNOT a|OR<(310) 1 &5|OUT lt|LD a|LD>=|  1|  &5|OR= 1 &0|AND LD|OUT ge",
        "a 11110\n 1 0 4 5 6 5",
        "eq 00100\n le 11100\n ne 11010\n gt 00010\n lt 11001\n ge 10110",
    );
}

#[test]
fn a_comparison_contact_has_a_sign_only_if_it_ends_in_s() {
    check(
        "INPUT n : INT|INPUT w : WORD|LD< n &5|OUT p|LD<S n +5|OUT q|LD< w &5|OUT r|LD<S(312) w &5|OUT s|\
        LD= n w|OUT same|LD=S w #FFFF|AND= n -1|OUT all",
        "n -1 3 7 -32768\n w 65535 3 32767 32768",
        "p 0100\n q 1101\n r 0100\n s 1101\n same 1101\n all 1000",
    );
}

#[test]
fn a_comparison_contact_takes_present_values_and_words_in_bits() {
    check(
        "LD a|TIM 0 #0003|LD<= T0 #0001|OUT soon|LD a|OUT W0.01|LD= W0 &2|OUT two",
        "a 011110",
        "soon 000110\n two 011110",
    );
}

#[test]
fn an_exclusive_or_of_words_knows_their_signs() {
    check(
        "INPUT n, m : INT|INPUT w : WORD|OUTPUT x, y, z : INT|LD P_On|XORW n m => x|XORW n w m #8000 => y|XORW n m 1 => z",
        "n -1 5 -8\n m -2 3 1\n w 32768 32769 32772",
        "x 1 6 -7\n y 1 7 -3\n z 0 7 -8",
    );
}
