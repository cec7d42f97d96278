//! An element that is drawn as a box of IEC 61131-3, with the names of its pins.

use rulefab_lang::ladder::{Element, Function, Gate, Kind, Ladder, Operand, Sense, VariableId};

pub struct Call<'a> {
    pub name: &'static str,
    pub instance: Option<&'a str>,
    /// One for each input of the element.
    pub wired: Vec<String>,
    /// What those are marked with.
    pub sense: Sense,
    pub operands: Vec<(String, Operand)>,
    /// Its BOOL outputs. The first drives its wire.
    pub levels: &'static [&'static str],
    /// The output that `results` take.
    pub number: Option<&'static str>,
    pub results: &'a [VariableId],
}

fn numbered(count: usize) -> impl Iterator<Item = String> {
    (1..=count).map(move |number| if count == 1 { "IN".into() } else { format!("IN{number}") })
}

impl<'a> Call<'a> {
    pub fn of(element: &'a Element, ladder: &'a Ladder) -> Option<Self> {
        let gate = |name, sense| Call {
            name,
            instance: None,
            wired: numbered(element.inputs.len()).collect(),
            sense,
            operands: Vec::new(),
            levels: &["OUT"],
            number: None,
            results: &[],
        };
        Some(match &element.kind {
            Kind::Gate(Gate::And) => gate("AND", Sense::Plain),
            Kind::Gate(Gate::Xor) => gate("XOR", Sense::Plain),
            Kind::Gate(Gate::Sense(Sense::Negated)) => gate("NOT", Sense::Plain),
            Kind::Gate(Gate::Sense(edge)) => gate("MOVE", *edge),
            Kind::Function { function, operands, results } => {
                let compares = matches!(function, Function::Compare(_));
                Call {
                    wired: vec!["EN".into()],
                    operands: numbered(operands.len()).zip(operands.iter().copied()).collect(),
                    levels: if compares { &["OUT"] } else { &[] },
                    number: (!compares).then_some("OUT"),
                    results,
                    ..gate(function.name(), Sense::Plain)
                }
            }
            Kind::Block { instance, preset, results } => {
                let instance = &ladder.instances[*instance];
                let pins = instance.kind.pins();
                Call {
                    instance: Some(&instance.name),
                    wired: ["EN"].iter().chain(pins.inputs).map(|pin| pin.to_string()).collect(),
                    operands: Vec::from_iter(
                        pins.numbers.map(|(preset, ..)| preset.to_owned()).zip(*preset),
                    ),
                    levels: pins.outputs,
                    number: pins.numbers.map(|(_, present, _)| present),
                    results,
                    ..gate(pins.name, Sense::Plain)
                }
            }
            _ => return None,
        })
    }
}
