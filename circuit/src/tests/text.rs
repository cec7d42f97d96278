use super::random;
use crate::Circuit;

const PUMP: &str = "\
place pump.lad:3 'LD start' 'OR pump' 'OUT pump'
%0 1 input 0 named start
%1 1 register 0 named pump
%2 1 or %0 %1 at 0
%3 1 constant 1
%4 1 constant 0
input start unsigned %0
output pump unsigned %2
register %1 initial 0 next %2 enable %3 reset %4
";

#[test]
fn the_text_form_is_read_back_as_it_was_written() {
    assert_eq!(PUMP.parse::<Circuit>().unwrap().to_string(), PUMP);
    for seed in 0..300 {
        let circuit = random::circuit(seed);
        assert_eq!(circuit.to_string().parse(), Ok(circuit), "seed {seed}");
    }
}

#[test]
fn a_broken_circuit_is_refused_with_its_place() {
    for (right, wrong, message) in [
        ("or %0 %1", "nor %0 %1", "line 4: `nor` is not an operation"),
        ("or %0 %1", "or %0", "line 4: expected a value such as %3, found `at`"),
        ("%3 1", "%7 1", "line 5: expected an item or %3, found `%7`"),
        ("constant 0", "constant 0 0", "line 6: `0` is one word too many"),
        ("'OUT pump'", "'OUT pump", "line 1: a quote is not closed"),
        ("or %0 %1", "or %0 %3", "%2: an operand comes later"),
        ("%2 1 or", "%2 2 or", "%2: the widths do not suit the operation"),
        ("%0 1", "%0 65", "%0: a width is from 1 to 64"),
        ("at 0", "at 1", "%2: no such place"),
        ("constant 1", "constant 2", "%3: the widths do not suit the operation"),
        ("%3 1", "%3 2", "%3 has 2 bits where 1 are needed"),
        ("input 0", "input 1", "%0: it is not declared"),
        ("initial 0", "initial 2", "%1: the initial value does not fit"),
        ("next %2", "next %9", "%9 is used and not defined"),
    ] {
        assert_eq!(PUMP.replace(right, wrong).parse::<Circuit>(), Err(message.into()));
    }
}
