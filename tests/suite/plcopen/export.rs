//! What the written XML must be like, for OpenPLC and Beremiz to run it as rulefab does.
//!
//! That it reads back with the same meaning is tested with the instructions. These tests hold it to
//! the forms that their generator and matiec were seen to need.

use std::collections::{BTreeSet, HashMap, HashSet};

use roxmltree::{Document, Node};
use rulefab_export::Format;

use crate::common::ladders::{converted, gives, parse};
use crate::common::{self, Sandbox, project, random_ladders};

/// With `|` between its lines.
fn export(listing: &str) -> String {
    converted(&listing.replace('|', "\n"), Format::Xml)
}

fn named<'a>(node: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    node.descendants().filter(move |own| own.has_tag_name(name))
}

fn attributes(xml: &str, tag: &'static str, attribute: &str) -> Vec<String> {
    let document = Document::parse(xml).unwrap();
    let values = named(document.root(), tag).filter_map(|node| node.attribute(attribute));
    values.map(String::from).collect()
}

fn has_pin(block: Node, name: &str) -> bool {
    named(block, "variable").any(|pin| pin.attribute("formalParameter") == Some(name))
}

/// The variable of a contact, a coil or a value.
fn variable<'a>(element: Node<'a, 'a>) -> Option<&'a str> {
    let is_name = |child: &Node| child.has_tag_name("variable") || child.has_tag_name("expression");
    element.children().find(is_name)?.text()
}

struct Page<'a> {
    elements: HashMap<&'a str, Node<'a, 'a>>,
    /// Coils and results, in the order in which the generator takes them.
    sinks: Vec<Node<'a, 'a>>,
}

impl<'a> Page<'a> {
    fn of(document: &'a Document) -> Self {
        let identified =
            document.descendants().filter_map(|node| Some((node.attribute("localId")?, node)));
        let elements: HashMap<_, _> = identified.collect();
        let is_sink = |node: &Node| node.has_tag_name("coil") || node.has_tag_name("outVariable");
        let mut sinks: Vec<_> = elements.values().copied().filter(is_sink).collect();
        sinks.sort_by_key(|&sink| height(sink));
        Self { elements, sinks }
    }

    /// All that is wired to its left.
    fn upstream(&self, sink: Node<'a, 'a>) -> BTreeSet<Node<'a, 'a>> {
        let (mut found, mut waiting) = (BTreeSet::new(), vec![sink]);
        while let Some(element) = waiting.pop() {
            let wires = named(element, "connection");
            let sources = wires.map(|wire| self.elements[wire.attribute("refLocalId").unwrap()]);
            waiting.extend(sources.filter(|&source| found.insert(source)));
        }
        found
    }
}

fn height(element: Node) -> u32 {
    named(element, "position").next().unwrap().attribute("y").unwrap().parse().unwrap()
}

fn each_export(check: impl Fn(&str)) {
    for example in ["conveyor/conveyor.lad", "drilling/drilling.lad", "press/press.chart"] {
        let text = std::fs::read_to_string(project("examples").join(example)).unwrap();
        check(&converted(&text, Format::Xml));
    }
    for seed in 0..common::seeds() / 2 {
        check(&converted(&random_ladders::ladder(seed), Format::Xml));
    }
}

#[test]
fn nothing_rests_on_jumps_order_numbers_or_falling_edges() {
    each_export(|xml| {
        for lost in ["<jump", "<label", "executionOrderId", "\"falling\"", "F_TRIG\"/>"] {
            assert!(!xml.contains(lost), "{lost}");
        }
    });
}

#[test]
fn a_box_with_en_has_eno_and_a_block_has_en_always_or_never() {
    each_export(|xml| {
        let (document, mut instances) = (Document::parse(xml).unwrap(), HashMap::new());
        for block in named(document.root(), "block") {
            let has_enable = has_pin(block, "EN");
            assert_eq!(has_enable, has_pin(block, "ENO"));
            if let Some(instance) = block.attribute("instanceName") {
                assert_eq!(*instances.entry(instance).or_insert(has_enable), has_enable);
            }
        }
    });
}

/// The generator reads a contact again for each sink. OpenPLC calls a box at its place on the page,
/// and Beremiz when a sink needs it.
#[test]
fn the_order_of_the_page_is_enough() {
    each_export(|xml| {
        let document = Document::parse(xml).unwrap();
        let page = Page::of(&document);
        let (mut first_uses, mut last_writes, mut above) = (HashMap::new(), HashMap::new(), 0);
        for (turn, &sink) in page.sinks.iter().enumerate() {
            for element in page.upstream(sink) {
                let first_use = *first_uses.entry(element).or_insert(turn);
                let last_write = variable(element).and_then(|name| last_writes.get(name));
                assert!(last_write.is_none_or(|&write| write < first_use), "{element:?} is stale");
                if element.has_tag_name("block") && first_use == turn {
                    assert!(height(element) >= above + 10, "{element:?} is called early");
                }
            }
            assert!(height(sink) >= above + 10, "{sink:?} has no row of its own");
            last_writes.insert(variable(sink).unwrap(), turn);
            above = height(sink);
        }
        assert!(named(document.root(), "block").all(|block| first_uses.contains_key(&block)));
    });
}

#[test]
fn an_interlock_is_a_contact_in_each_rung() {
    let xml = export("LD guard|IL|LD run|OUT motor|ILC|LD run|OUT lamp");
    let document = Document::parse(&xml).unwrap();
    let page = Page::of(&document);
    let rungs = page.sinks.iter().map(|&coil| {
        Vec::from_iter(page.upstream(coil).into_iter().chain([coil]).filter_map(variable)).join(" ")
    });
    assert_eq!(Vec::from_iter(rungs), ["guard _unlocked1", "run _unlocked1 motor", "run lamp"]);
}

#[test]
fn jumps_and_interlocks_may_overlap() {
    gives(
        "LD a\nCJP 1\nLD b\nIL\nLD c\nCJP 2\nLD d\nOUT x\nJME 1\nLD d\nOUT y\nILC\nLD d\nOUT z\nJME 2",
        "a 01000010\n b 10101101\n c 00111000\n d 10001110",
        "x 11100110\n y 10000110\n z 10000110",
    );
}

#[test]
fn names_are_legal_and_the_originals_come_back() {
    let names =
        ["step", "on", "a__b", "a_b", "limit", "end_", "Tür", "入", "100.00", "INT_TO_WORD", "eof"];
    let coils = String::from_iter(names.map(|name| format!("|OUT {name}")));
    let xml = export(&format!("LD go|TON action T#1s{coils}"));
    let document = Document::parse(&xml).unwrap();
    let declared =
        named(document.root(), "type").map(|kind| kind.parent().unwrap().attribute("name"));
    let legal =
        "go step_1 on_1 a_b_1 a_b limit_1 end Tur u5165 _100_00 INT_TO_WORD_1 eof_1 action_1";
    assert_eq!(HashSet::<_>::from_iter(declared.flatten()), legal.split(' ').collect());
    let listing = converted(&xml, Format::Listing);
    assert!(
        listing.ends_with(&format!("TON action T#1s{coils}||END|").replace('|', "\n")),
        "{listing}"
    );
    assert_eq!(attributes(&xml, "configuration", "name"), ["Config0"]);
    assert_eq!(attributes(&xml, "resource", "name"), ["Res0"]);
}

#[test]
fn the_period_is_written_in_milliseconds_as_matiec_has_no_smaller_unit() {
    for (scan, interval) in [("2500us", "T#2.5ms"), ("7us", "T#0.007ms"), ("10s", "T#10000ms")] {
        let xml = export(&format!("SCAN {scan}|LD a|OUT x"));
        assert_eq!(attributes(&xml, "task", "interval"), [interval]);
        assert_eq!(parse(&xml).scan, parse(&format!("SCAN {scan}")).scan);
    }
}

#[test]
fn what_other_tools_must_do_differently_gets_a_warning() {
    let warnings = |listing: &str, output| {
        let sandbox = Sandbox::with(&[("p.lad", &listing.replace('|', "\n"))]);
        sandbox.run(&["convert", "p.lad", "-o", output]).succeeds().err
    };
    for (listing, difference) in [
        ("SCAN free|LD a|OUT x", "refuse a free-running scan"),
        ("SCAN 2500us|LD a|TIM 0 #0005|LD T0|OUT x", "up to 1 ms sooner or later"),
        ("SCAN 2500us|LD P_1s|OUT x", "up to 1 ms sooner or later"),
        ("AXIS m RATE 10|LD a|OUT m_run|MOVE 5 => m_target", "no pulse generator"),
    ] {
        assert!(warnings(listing, "q.xml").contains(difference), "{listing}");
        assert_eq!(warnings(listing, "q.lad"), "");
    }
    assert_eq!(warnings("SCAN 2500us|LD a|OUT x", "q.xml"), "");
    assert_eq!(warnings("SCAN 2ms|LD a|TON t T#1s|OUT x", "q.xml"), "");
}

#[test]
fn a_motor_keeps_a_name_that_is_not_ascii() {
    let xml = export("AXIS 台 RATE 10|LD a|OUT 台_run|MOVE 5 => 台_target");
    assert!(converted(&xml, Format::Listing).contains("AXIS 台 RATE 10"));
}

#[test]
fn a_box_works_in_one_type_that_matiec_has_it_for() {
    for (instruction, boxes) in [
        ("ADD n 1 => n", "ADD"),
        ("ADD w 1 => w", "WORD_TO_UINT ADD UINT_TO_WORD"),
        ("GE n u|OUT x", "INT_TO_DINT UINT_TO_DINT GE"),
        ("ANDW n -3 => n", "INT_TO_WORD INT_TO_WORD AND WORD_TO_INT"),
        ("MOVE u => n", "UINT_TO_INT MOVE"),
        ("LD b|CTD c u => w", "UINT_TO_INT CTD INT_TO_WORD"),
        ("ADD t t T#1s => t", "ADD_TIME ADD_TIME"),
        ("SUB t T#1s => t", "SUB_TIME"),
    ] {
        let xml = export(&format!(
            "VAR n : INT|VAR u : UINT|VAR w : WORD|VAR t : TIME|LD a|{instruction}"
        ));
        assert_eq!(attributes(&xml, "block", "typeName").join(" "), boxes);
    }
    assert!(!export("LD a|XORW D0 D1 => D2").contains("\"XOR\""));
}

#[test]
fn a_gate_is_fed_by_one_wire_that_gives_it_a_type() {
    let xml = export("LD a|OR b|NOT|OUT x");
    let document = Document::parse(&xml).unwrap();
    assert_eq!(named(named(document.root(), "block").next().unwrap(), "connection").count(), 1);
}

#[test]
fn a_count_that_is_read_does_not_stop_at_the_preset() {
    assert!(export("LD a|LD b|CTU c 2 => n|OUT x").contains(">32767<"));
    assert!(!export("LD a|LD b|CTU c 2|OUT x").contains(">32767<"));
}

#[test]
fn a_ladder_that_is_too_large_for_xml_is_refused_and_nothing_is_written() {
    let sandbox = Sandbox::with(&[("p.lad", &"LD a\nLD b\nLD c\nSFT W0 W63\n".repeat(100))]);
    sandbox.run(&["convert", "p.lad", "-o", "p.xml"]).fails(1, &["elements", "limit of `convert`"]);
    assert!(!sandbox.path("p.xml").exists());
}

#[test]
fn what_would_not_read_back_is_not_written() {
    let hidden = "<addData><data name='urn:rulefab:ladder:1'><variable name='a b' hidden='true'/></data></addData>";
    let text = common::ladders::xml("h a", "1 contact a =0\n2 coil h =1").replacen(
        "<type>",
        &format!("{hidden}<type>"),
        1,
    );
    let sandbox = Sandbox::with(&[("p.xml", &text)]);
    sandbox.run(&["convert", "p.xml", "-o", "p.lad"]).fails(1, &["cannot be converted"]);
    assert!(!sandbox.path("p.lad").exists());
}
