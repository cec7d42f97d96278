//! Refuses wrong wiring, and the expressions whose Rust and Verilog differ, in every design.
//!
//! Verilog widens a sum, a difference, a left shift or a complement to its context, and Rust does
//! not. Such a value is safe only until something looks at its upper bits. rust-hdl also emits no
//! parentheses of its own, and the two languages rank their operators differently.

use std::convert::identity;
use std::mem::discriminant;

use rulefab_hdl::board::register_map::{self, Entry, Point, RegisterMap};
use rulefab_hdl::board::{BoardBlueprint, Fittings, ModbusBlueprint, Payload};
use rulefab_hdl::core::ast::{
    VerilogExpression as Expression, VerilogOp as Op, VerilogOpUnary as Unary,
};
use rulefab_hdl::core::*;
use rulefab_hdl::embedded::DatalogCore;
use rulefab_hdl::modbus::{Parity, Serial};
use rulefab_hdl::project::{Core, Machine, ProjectBlueprint, Source};
use rulefab_hdl::rules::controller::{ControllerBlueprint, ControllerSizes, NumericSignal};
use rulefab_hdl::rules::{Image, Sizes};
use rulefab_hdl::steps::{FlagBus, MESSAGE_BITS, Message, SequencerSizes};
use rulefab_hdl::{Netlist, Node, PartId, Simulator, ladder};

// The signals of the project.
const FLAG: usize = 0;
const NUMBER: usize = 1;
const STEP_OUTPUT: usize = 2;
const COIL: usize = 3;
const TARGET: usize = 4;
const PINLESS: usize = 5;

#[derive(Default)]
struct Lint {
    scope: Vec<String>,
    kernels: usize,
    refused: Vec<String>,
}

impl Probe for Lint {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        self.scope.push(name.into());
        if let Verilog::Combinatorial(kernel) = node.hdl() {
            self.kernels += 1;
            self.visit_block(&kernel);
        }
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.scope.pop();
    }
}

impl VerilogVisitor for Lint {
    fn visit_expression(&mut self, expression: &Expression) {
        if is_unsafe(expression) {
            self.refused.push(format!("{}: {expression:?}", self.scope.join(".")));
        }
        for part in parts(expression) {
            self.visit_expression(part);
        }
    }
}

fn parts(expression: &Expression) -> Vec<&Expression> {
    use Expression::*;
    match expression {
        Signal(_) | Literal(_) => vec![],
        Cast(inner, _) | Signed(inner) | Unsigned(inner) | Paren(inner) | Unary(_, inner) => {
            vec![inner]
        }
        Binary(left, _, right) | Index(left, right) | Slice(left, _, right) => vec![left, right],
        IndexReplace(whole, index, bit) => vec![whole, index, bit],
    }
}

/// Whether its upper bits depend on the width of its context.
fn widens(expression: &Expression) -> bool {
    match expression {
        Expression::Binary(_, Op::Add | Op::Sub | Op::Mul | Op::Shl, _)
        | Expression::Unary(Unary::Not | Unary::Neg, _) => true,
        Expression::Binary(left, Op::BitAnd | Op::BitOr | Op::BitXor, right) => {
            widens(left) || widens(right)
        }
        Expression::Paren(inner) => widens(inner),
        _ => false,
    }
}

fn is_unsafe(expression: &Expression) -> bool {
    let is_mixed = |outer: &Op, part: &Expression| match part {
        Expression::Binary(_, inner, _) => discriminant(inner) != discriminant(outer),
        _ => false,
    };
    match expression {
        Expression::Binary(left, op, right) if is_mixed(op, left) || is_mixed(op, right) => true,
        Expression::Binary(
            left,
            Op::Eq | Op::Ne | Op::Lt | Op::Le | Op::Gt | Op::Ge | Op::Shr,
            right,
        ) => widens(left) || widens(right),
        Expression::Binary(_, Op::Shl, distance) => widens(distance),
        Expression::Binary(..)
        | Expression::Paren(_)
        | Expression::Unary(Unary::Not | Unary::Neg, _) => false,
        Expression::Signed(_) | Expression::Unsigned(_) => true,
        other => parts(other).into_iter().any(widens),
    }
}

fn lint(design: &dyn Block) -> Lint {
    let mut lint = Lint::default();
    design.accept("top", &mut lint);
    lint
}

fn designs() -> Vec<Box<dyn Block>> {
    let sizes = Sizes {
        join_units: 3,
        value_bits: 12,
        constant_bits: 5,
        arity: 2,
        columns: 3,
        lanes: 4,
        choices: 2,
        rows: 100,
        buckets: 64,
        facts: 50,
        lists: 3,
        steps: 16,
        scans: 16,
        rounds: 9,
        arithmetic: true,
    };
    let numeric = NumericSignal { bits: 6, signed: true, values: 2 };
    let controller = ControllerSizes {
        engine: sizes.clone(),
        numeric_inputs: vec![numeric],
        on_off_inputs: 2,
        groups: 2,
        numeric_outputs: vec![numeric],
        on_off_outputs: 2,
        queue: 3,
        hold: 4,
        commands: 7,
        command_arity: 2,
        memory: 5,
        memory_arity: 2,
        routes: 6,
        largest_number: 5,
        entry_bits: 1,
        first_input_entry: 2,
    };
    let blueprint = ControllerBlueprint {
        sizes: controller,
        image: Image::default(),
        routes: Vec::new(),
        procedures: Vec::new(),
    };
    let project = project(&blueprint);
    let controllers = Payload::Project(Box::new(project.clone()), vec![NUMBER, STEP_OUTPUT]);
    let datalog_core = DatalogCore {
        sizes: &sizes,
        image: &Image::default(),
        entries: vec![0, 2, 3],
        output_relations: 2,
        fact_columns: 1,
        result_columns: 2,
    }
    .design();
    let datalog = Payload::Datalog(sizes, Image::default());
    vec![
        Box::new(project.for_simulation()),
        Box::new(project.core(&[NUMBER, STEP_OUTPUT])),
        Box::new(datalog_core),
        board(controllers.clone(), true),
        board(controllers, false),
        board(datalog.clone(), true),
        board(datalog, false),
    ]
}

fn board(payload: Payload, has_modbus: bool) -> Box<dyn Block> {
    let entry = |point, address, bits, signed| Entry {
        name: String::new(),
        point,
        address,
        bits,
        signed,
        rows: 1,
    };
    let settings = (register_map::SETTINGS..)
        .zip([Point::Stop, Point::Seal, Point::Program, Point::Page])
        .map(|(address, point)| entry(point, address, 16, false));
    let signed = match payload {
        Payload::Project(..) => entry(Point::Signal(NUMBER), 1, 6, true),
        Payload::Datalog(..) => entry(Point::ResultValue(0), 1, 12, true),
    };
    let modbus = ModbusBlueprint {
        serial: Serial { unit_address: 1, parity: Parity::Even, baud: 9600, cycles_in_a_bit: 10 },
        map: RegisterMap {
            status: vec![entry(Point::Lamps, 0, 8, false), signed],
            settings: settings.collect(),
            lists: Vec::new(),
        },
        program: 1,
    };
    let fittings = Fittings {
        reset_cycles: 10,
        has_button: true,
        has_pll: true,
        leds: 2,
        leds_are_active_low: true,
        debounce_cycles: Some(9),
        switches: vec![NUMBER],
    };
    Box::new(BoardBlueprint { payload, modbus: has_modbus.then_some(modbus) }.design(&fittings))
}

fn project(rules: &ControllerBlueprint) -> ProjectBlueprint {
    let sizes = SequencerSizes {
        inputs: 1,
        outputs: 2,
        steps: 5,
        count_bits: 20,
        repeats: 2,
        repeat_bits: 3,
        cycles_in_a_microsecond: 100,
    };
    let commands = vec![(0, Message { machine: 1, flag: 2, on: true })];
    ProjectBlueprint {
        link: Some(link()),
        machines: vec![
            Machine {
                number: 3,
                core: Core::Ladder(vec![Message { machine: 1, flag: 0, on: false }]),
                inputs: vec![COIL],
            },
            Machine { number: 1, core: Core::Steps(sizes, Vec::new()), inputs: vec![FLAG] },
            Machine {
                number: 2,
                core: Core::Rules(Box::new(rules.clone()), commands),
                inputs: vec![NUMBER, STEP_OUTPUT, FLAG, COIL, STEP_OUTPUT],
            },
        ],
        signals: vec![
            Source::Flag { machine: 2, flag: 0 },
            Source::Outside { bits: 6, initial: 0 },
            Source::Output { machine: 1, port: "outputs$1".into() },
            Source::Link,
            Source::Link,
            Source::Outside { bits: 6, initial: -2 },
        ],
    }
}

fn link() -> ladder::LinkBlueprint {
    let core = |machine, has_numbers| ladder::CoreBlueprint {
        machine,
        sizes: ladder::ScanCoreSizes {
            instructions: 256,
            cells: 256,
            operand_bits: 9,
            stack: 8,
            has_numbers,
            sent_bits: 20,
            sent_numbers: usize::from(has_numbers),
        },
        instructions: Vec::new(),
        scanned: 1,
    };
    let slot = |number, signal, bits| ladder::Slot {
        number,
        machine: 3,
        is_signed: bits > 1,
        terminals: vec![ladder::Terminal { signal, place: 0, bits }],
    };
    ladder::LinkBlueprint {
        period: 1000,
        cores: vec![core(3, true), core(4, false)],
        logic: None,
        roster: vec![3, 4],
        inputs: vec![slot(0, NUMBER, 6), slot(1, PINLESS, 6), slot(2, FLAG, 1)],
        outputs: vec![slot(3, COIL, 1), slot(5, TARGET, 16)],
        monitors: vec![ladder::MonitorBlueprint {
            outputs: vec![COIL],
            inputs: vec![FLAG],
            words: 256,
            value_bits: 13,
            checks: Vec::new(),
        }],
        taps: vec![slot(2, FLAG, 1)],
        finding_signal: None,
        axes: vec![ladder::AxisBlueprint {
            half_period: 500,
            home: -3,
            target: TARGET,
            run: COIL,
            signals: [6, 7, 8],
        }],
    }
}

#[test]
fn no_kernel_has_a_shape_that_verilog_reads_differently() {
    for design in designs() {
        let lint = lint(&*design);
        assert!(lint.kernels > 50);
        assert_eq!(lint.refused, [""; 0]);
    }
}

#[test]
fn every_signal_is_driven_and_written_before_it_is_read() {
    for design in designs() {
        check(design);
    }
}

fn check(mut design: Box<dyn Block>) {
    design.connect_all();
    assert_eq!(check_all(&*design), Ok(()));
}

/// A flag bus for one station, whose message `wire` is to drive from an input of `width` bits.
fn bus_with_message(width: usize, wire: impl Fn(&mut Netlist, PartId, Node)) -> Netlist {
    let mut netlist = Netlist::default();
    let (bus, message) = (netlist.add("bus", FlagBus::new(1)), netlist.input("message", width));
    netlist.tie_low(bus, &["reset", "answers$0"]);
    let asks = netlist.constant(1);
    netlist.drive(bus, "requests$0", asks);
    netlist.output("machine", netlist.port(bus, "machine"));
    wire(&mut netlist, bus, message);
    netlist
}

fn bus_driven_by(width: usize, mark: fn(Node) -> Node) -> Netlist {
    bus_with_message(width, |netlist, bus, message| netlist.drive(bus, "offered$0", mark(message)))
}

#[test]
#[should_panic(expected = "nothing drives bus$offered$0")]
fn a_forgotten_input_is_refused() {
    check(Box::new(bus_with_message(MESSAGE_BITS, |_, _, _| {})));
}

#[test]
#[should_panic(expected = "nothing drives bus$offered$0")]
fn a_forgotten_input_never_reaches_verilog() {
    rulefab_hdl::verilog(&bus_with_message(MESSAGE_BITS, |_, _, _| {}));
}

#[test]
#[should_panic(expected = "bus$offered$0 has width 7, and its driver message has width 8")]
fn a_wire_that_is_too_wide_is_refused() {
    check(Box::new(bus_driven_by(8, identity)));
}

#[test]
#[should_panic(expected = "bus$offered$0 has width 7, and its driver message has width 6")]
fn a_wire_that_is_too_narrow_is_refused() {
    check(Box::new(bus_driven_by(6, identity)));
}

#[test]
#[should_panic(expected = "its driver message has width 8")]
fn zero_extending_does_not_allow_a_cut() {
    bus_driven_by(8, Node::zero_extended);
}

#[test]
#[should_panic(expected = "its driver message has width 6")]
fn truncating_does_not_allow_a_gap() {
    bus_driven_by(6, Node::truncated);
}

#[test]
#[should_panic(expected = "its driver 128 has width 8")]
fn a_constant_that_is_too_large_is_refused() {
    bus_with_message(1, |netlist, bus, _| {
        let constant = netlist.constant(128);
        netlist.drive(bus, "offered$0", constant);
    });
}

#[test]
#[should_panic(expected = "bus$reset is driven twice: by 0 and by message")]
fn a_second_driver_is_refused() {
    bus_with_message(1, |netlist, bus, message| netlist.drive(bus, "reset", message));
}

#[test]
#[should_panic(expected = "bus$busy is not an input")]
fn a_driver_on_an_output_is_refused() {
    bus_with_message(1, |netlist, bus, message| netlist.drive(bus, "busy", message));
}

#[test]
fn a_marked_wire_may_differ_in_width() {
    for (netlist, message) in [
        (bus_driven_by(3, Node::zero_extended), 5),
        (bus_driven_by(MESSAGE_BITS, Node::zero_extended), 5),
        (bus_driven_by(MESSAGE_BITS, Node::truncated), 5),
        (bus_driven_by(32, Node::truncated), 0xff00_0005),
    ] {
        let (mut simulator, mut values) = (Simulator(netlist), [message, 0]);
        simulator.pulse(&mut values, true);
        assert_eq!(values, [message, 5]);
        check(Box::new(simulator.0));
    }
}

#[derive(LogicBlock, Default)]
struct Traps {
    a: Signal<In, Bits<8>>,
    b: Signal<In, Bits<8>>,
    wide: Signal<Out, Bits<16>>,
    narrow: Signal<Out, Bits<8>>,
    flag: Signal<Out, Bit>,
}

impl Logic for Traps {
    #[hdl_gen]
    fn update(&mut self) {
        self.wide.next = bit_cast::<16, 8>(!self.a.val());
        self.wide.next = bit_cast::<16, 8>(self.a.val() + self.b.val());
        self.flag.next = (self.a.val() - 1) == 255;
        self.flag.next = (self.a.val() + 1) == self.b.val();
        self.flag.next = (!self.a.val()) == 0;
        self.narrow.next = (self.a.val() + 200) >> 1;
        self.flag.next = self.a.val() & self.b.val() == self.a.val();
        for _i in 0..1 {
            if ((self.a.val() << 1) ^ self.b.val()).any() {
                self.narrow.next = (self.a.val() + 200) & self.b.val();
            }
        }
    }
}

#[test]
fn each_known_trap_is_refused() {
    assert_eq!(lint(&Traps::default()).refused.len(), 8);
}
