//! What an element looks like, apart from its place.

use rulefab_export::Call;
use rulefab_lang::ladder::{
    Coil, Counting, Element, Gate, Instruction, Kind, Ladder, Operand, Sense, Type, VariableId,
    Word,
};
use textwrap::core::display_width;

use super::LETTER;

const LETTERS_IN_A_NOTE: usize = 18;

pub enum Shape {
    Junction,
    /// With the mark between its strokes.
    Contact(&'static str),
    Coil(&'static str),
    Box(Frame),
}

#[derive(Default)]
pub struct Frame {
    pub title: String,
    /// One for each input of the element.
    pub pins: Vec<String>,
    pub output: &'static str,
    pub left: Vec<NumberPin>,
    pub right: Vec<NumberPin>,
}

/// A pin of a box that carries a number.
pub struct NumberPin {
    pub name: String,
    /// What stands outside the pin.
    pub value: String,
}

pub struct Symbol {
    pub shape: Shape,
    /// Above it.
    pub name: String,
    /// Below it.
    pub note: Vec<String>,
}

fn mark(sense: Sense) -> &'static str {
    ["", "/", "P", "N"][sense as usize]
}

pub fn text_width<'a>(texts: impl IntoIterator<Item = &'a String>) -> usize {
    LETTER * texts.into_iter().map(|text| display_width(text)).max().unwrap_or(0)
}

impl Symbol {
    pub fn of(element: &Element, ladder: &Ladder) -> Self {
        let plain = |title: &str| Shape::Box(Frame { title: title.into(), ..Frame::default() });
        let named = |variable: VariableId| {
            (ladder.variables[variable].name.clone(), &*ladder.variables[variable].comment)
        };
        let (shape, (name, comment)) = match (&element.kind, Call::of(element, ladder)) {
            (Kind::Gate(Gate::Sense(sense)), _) => {
                (plain(["", "NOT", "UP", "DOWN"][*sense as usize]), Default::default())
            }
            (_, Some(call)) => (
                Shape::Box(Frame::of(&call, ladder)),
                (call.instance.unwrap_or_default().into(), ""),
            ),
            (&Kind::Contact(Operand::Variable(variable), sense), _) => {
                (Shape::Contact(mark(sense)), named(variable))
            }
            (Kind::Contact(constant, sense), _) => {
                (Shape::Contact(mark(*sense)), (constant.text(ladder), ""))
            }
            (&Kind::Coil(variable, coil), _) => {
                let mark = match coil {
                    Coil::Follow(sense) => mark(sense),
                    Coil::Set => "S",
                    Coil::Reset => "R",
                };
                (Shape::Coil(mark), named(variable))
            }
            (Kind::Jump { label, when }, _) => {
                (plain(if *when { "CJP" } else { "JMP" }), (label.to_string(), ""))
            }
            (Kind::Label(label), _) => (plain("JME"), (label.to_string(), "")),
            (Kind::Omron(instruction), _) => {
                let (frame, variable) = Frame::of_omron(instruction, ladder);
                (Shape::Box(frame), variable.map(named).unwrap_or_default())
            }
            _ => (Shape::Junction, Default::default()),
        };
        let note = if element.note.is_empty() { comment } else { &element.note };
        let note =
            textwrap::wrap(note, LETTERS_IN_A_NOTE).into_iter().filter(|line| !line.is_empty());
        Self { shape, name, note: note.map(String::from).collect() }
    }
}

impl Frame {
    fn of(call: &Call, ladder: &Ladder) -> Self {
        let results = call.results.iter().map(|&result| ladder.variables[result].name.clone());
        Self {
            title: call.name.into(),
            pins: call.wired.clone(),
            output: call.levels.first().copied().unwrap_or_default(),
            left: call
                .operands
                .iter()
                .map(|(pin, operand)| NumberPin { name: pin.clone(), value: operand.text(ladder) })
                .collect(),
            right: results
                .map(|value| NumberPin { name: call.number.unwrap_or_default().into(), value })
                .collect(),
        }
    }

    /// Also the variable that it is named after.
    fn of_omron(instruction: &Instruction, ladder: &Ladder) -> (Self, Option<VariableId>) {
        let name = |variable: VariableId| ladder.variables[variable].name.clone();
        let word = |word: &Word, is_hexadecimal| match word {
            Word::Whole(Operand::Constant(value, _)) if is_hexadecimal => {
                format!("#{:04X}", *value as u16)
            }
            Word::Whole(Operand::Constant(value, _)) => format!("&{}", Type::Int.literal(*value)),
            Word::Whole(operand) => operand.text(ladder),
            Word::Bits(name, _) => name.clone(),
            Word::Present(counter) => name(ladder.counters[*counter].done),
        };
        let frame = |title: &str, pins: &[&str], left: Vec<(&str, String)>| Self {
            title: title.into(),
            pins: pins.iter().map(|pin| pin.to_string()).collect(),
            left: left
                .into_iter()
                .map(|(pin, value)| NumberPin { name: pin.into(), value })
                .collect(),
            ..Self::default()
        };
        match instruction {
            Instruction::Keep(variable) => {
                (frame("KEEP", &["S", "R"], Vec::new()), Some(*variable))
            }
            Instruction::Count(counter) => {
                let counter = &ladder.counters[*counter];
                let pins: &[_] = match counter.counting {
                    Counting::Time(_) => &[],
                    Counting::Down => &["CP", "R"],
                    Counting::Ring => &["II", "DI", "R"],
                };
                (
                    frame(counter.mnemonic, pins, vec![("SV", word(&counter.set, counter.is_bcd))]),
                    Some(counter.done),
                )
            }
            Instruction::Shift(bits) => {
                let ends = vec![("St", name(bits[0])), ("E", name(bits[bits.len() - 1]))];
                (frame("SFT", &["I", "P", "R"], ends), None)
            }
            Instruction::Move { from, to } => {
                let right = vec![NumberPin { name: "D".into(), value: word(to, true) }];
                (Self { right, ..frame("MOV", &[], vec![("S", word(from, true))]) }, None)
            }
            Instruction::Interlock => (frame("IL", &[], Vec::new()), None),
            Instruction::InterlockEnd => (frame("ILC", &[], Vec::new()), None),
        }
    }
}
