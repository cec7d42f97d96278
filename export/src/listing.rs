//! Writes a ladder as a listing in the style of CX-Programmer.

use std::collections::{HashMap, HashSet};

use rulefab_lang::ladder::listing::{ROLES, TEMPORARY_RELAYS, spelling};
use rulefab_lang::ladder::mnemonics::{self, Mnemonic, Reader, Term};
use rulefab_lang::ladder::{
    Builder, Coil, Element, Gate, Kind, Ladder, Operand, Role, Rung, Type, Variable, VariableId,
    Wire,
};
use rulefab_lang::printable;

/// Where a comment at the end of a line begins.
const NOTE_COLUMN: usize = 36;
/// Always off and always on. A variable may have taken a spelling.
const LEVELS: [[&str; 4]; 2] =
    [["P_Off", "FALSE", "CF114", "253.14"], ["P_On", "TRUE", "CF113", "253.13"]];

pub fn write(ladder: &Ladder) -> String {
    let ladder = ladder.standard();
    let taken: HashSet<_> =
        ladder.variables.iter().map(|variable| variable.name.to_uppercase()).collect();
    let mut relays: Vec<_> =
        (0..TEMPORARY_RELAYS).rev().map(|number| format!("TR{number}")).collect();
    relays.retain(|relay| !taken.contains(relay));
    let levels = LEVELS.map(|spellings| {
        let is_free = |spelling: &&str| !taken.contains(&spelling.to_uppercase());
        spellings.into_iter().find(is_free).unwrap_or(spellings[0])
    });
    let mut writer =
        Writer { builder: Builder::like(&ladder), relays, levels, text: String::new() };
    for rung in &ladder.rungs {
        writer.rung(rung);
    }

    let scan = ladder.scan.map(|scan| format!("SCAN {scan}\n"));
    let variables = writer.builder.ladder.variables.iter().filter_map(declaration);
    let instances = ladder.instances.iter().map(|instance| {
        format!("VAR {} : {}\n", spelling(&instance.name), instance.kind.pins().name)
    });
    let axes = ladder
        .axes
        .iter()
        .map(|axis| format!("AXIS {} RATE {}\n", spelling(&axis.name), axis.rate));
    scan.into_iter().chain(variables).chain(instances).chain(axes).collect::<String>()
        + &writer.text
        + "\nEND\n"
}

fn line(code: &str, note: &str) -> String {
    match printable(note.into()).split_whitespace().collect::<Vec<_>>().join(" ").as_str() {
        "" => format!("{code}\n"),
        note => format!("{code:NOTE_COLUMN$} ' {note}\n"),
    }
}

fn declaration(variable: &Variable) -> Option<String> {
    let Variable { name, kind, role, initial, location, comment, .. } = variable;
    let (keyword, _) = ROLES.iter().find(|(_, listed)| listed == role)?;
    let mut code = format!("{keyword} {}", spelling(name));
    if let Some(address) = location
        && address.starts_with('%')
    {
        code += &format!(" AT {address}");
    }
    if *kind != Type::Bool {
        code += &format!(" : {}", kind.name());
    }
    if *initial != 0 || *role == Role::Preset {
        code += &format!(" := {}", kind.literal(*initial));
    }
    Some(line(&code, comment))
}

struct Writer {
    /// For the variables, and for more of them when the temporary relays run out.
    builder: Builder,
    /// The free ones, the next last.
    relays: Vec<String>,
    levels: [&'static str; 2],
    text: String,
}

impl Writer {
    fn rung(&mut self, rung: &Rung) {
        self.text += "\n";
        for line in printable(rung.comment.clone()).lines() {
            self.text += &format!("' {}\n", line.trim());
        }
        let code = mnemonics::of(rung, Reader::Person);
        let last_uses: HashMap<_, _> = code
            .iter()
            .enumerate()
            .filter_map(|(at, mnemonic)| Some((mnemonic.saved()?, at)))
            .collect();
        let mut saved = HashMap::new();
        for (at, &mnemonic) in code.iter().enumerate() {
            let (code, note) = match mnemonic {
                Mnemonic::Load(term) => self.term("LD", term, rung, &saved),
                Mnemonic::Join(gate, term) => self.term(gate_name(gate), term, rung, &saved),
                Mnemonic::JoinBlocks(gate) => (format!("{}LD", gate_name(gate)), ""),
                Mnemonic::Sense(sense) => (["NOP", "NOT", "UP", "DOWN"][sense as usize].into(), ""),
                Mnemonic::Input(_) => continue,
                Mnemonic::Save(element) => {
                    let relay = self.relays.pop().unwrap_or_else(|| {
                        let variable = self.builder.hidden("branch", Type::Bool);
                        self.name(variable)
                    });
                    (format!("OUT {}", saved.entry(element).or_insert(relay)), "")
                }
                Mnemonic::Act(element) => {
                    (self.action(&rung.elements[element]), &*rung.elements[element].note)
                }
            };
            self.text += &line(&code, note);
            if let Some(element) = mnemonic.saved()
                && last_uses[&element] == at
                && let Some(relay) = saved.remove(&element)
            {
                self.relays.push(relay);
            }
        }
    }

    fn name(&self, variable: VariableId) -> String {
        spelling(&self.builder.ladder.variables[variable].name)
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Constant(level, Type::Bool) => self.levels[level as usize].into(),
            // Without the mark, it could be taken for a variable that is named like an address.
            Operand::Constant(value @ 0.., Type::Int | Type::Uint | Type::Word) => {
                format!("&{value}")
            }
            Operand::Constant(value, kind) => kind.literal(value),
            Operand::Variable(variable) => self.name(variable),
        }
    }

    fn term<'a>(
        &self,
        verb: &str,
        term: Term,
        rung: &'a Rung,
        saved: &HashMap<usize, String>,
    ) -> (String, &'a str) {
        match term {
            Term::Rail => (format!("{verb} {}", self.levels[1]), ""),
            Term::Saved(element) => (format!("{verb} {}", saved[&element]), ""),
            Term::Contact(element) => {
                let Element { kind: Kind::Contact(operand, sense), note, .. } =
                    &rung.elements[element]
                else {
                    unreachable!("the term is a contact")
                };
                let (before, after) =
                    [("", ""), ("", "NOT"), ("@", ""), ("%", "")][*sense as usize];
                (format!("{before}{verb}{after} {}", self.operand(*operand)), note)
            }
        }
    }

    fn action(&self, element: &Element) -> String {
        let (mut words, operands, results) = match &element.kind {
            Kind::Coil(variable, coil) => {
                let verb = match coil {
                    Coil::Follow(sense) => ["OUT", "OUTNOT", "DIFU", "DIFD"][*sense as usize],
                    Coil::Set => "SET",
                    Coil::Reset => "RSET",
                };
                return format!("{verb} {}", self.name(*variable));
            }
            Kind::Jump { label, .. } => return format!("CJP {label}"),
            Kind::Label(label) => return format!("JME {label}"),
            Kind::Function { function, operands, results } => {
                let suffix = if function.is_bitwise() { "W" } else { "" };
                (vec![format!("{}{suffix}", function.name())], &operands[..], results)
            }
            Kind::Block { instance, preset, results } => {
                let instance = &self.builder.ladder.instances[*instance];
                let enable = if element.inputs[0] == Wire::Rail { "" } else { " EN" };
                let verb = format!("{}{enable}", instance.kind.pins().name);
                (vec![verb, spelling(&instance.name)], preset.as_slice(), results)
            }
            _ => unreachable!("a standard ladder has no other action"),
        };
        words.extend(operands.iter().map(|operand| self.operand(*operand)));
        if !results.is_empty() {
            words.push("=>".into());
        }
        words.extend(results.iter().map(|result| self.name(*result)));
        words.join(" ")
    }
}

fn gate_name(gate: Gate) -> &'static str {
    match gate {
        Gate::And => "AND",
        Gate::Or => "OR",
        Gate::Xor | Gate::Sense(_) => "XOR",
    }
}
