//! Which signals a waveform shows, and under what names.

use std::collections::HashMap;

use anyhow::{Context, Result};
use rulefab_compile::PortName;
use rulefab_hdl::core::{Atom, AtomKind, Block, Probe, TypeKind};
use rulefab_hdl::ports;
use vcd::{Header, IdCode, ReferenceIndex, ScopeItem};

/// Every port and local signal. A register or a delay is one signal: its output.
#[derive(Default)]
pub struct Catalog {
    pub signals: Vec<Signal>,
    /// For each signal of the design, in the order of a visit, whether it is in `signals`.
    pub shown: Vec<bool>,
    scope: Vec<String>,
    namespace: Vec<String>,
    /// How deep the register is that the visit is in.
    register_depth: Option<usize>,
}

pub struct Signal {
    pub scope: Vec<String>,
    pub name: String,
    pub width: usize,
    /// The names of its values, if it is a state.
    pub states: Vec<String>,
    verilog_path: String,
    /// Its path in the design, whatever it is shown as.
    pub design_path: String,
}

impl Signal {
    pub fn range(&self) -> Option<ReferenceIndex> {
        (self.width > 1 && self.states.is_empty())
            .then_some(ReferenceIndex::Range(self.width as i32 - 1, 0))
    }

    pub fn path(&self) -> String {
        format!("{}.{}", self.scope.join("."), self.name)
    }
}

impl Catalog {
    /// The ports that the user has a name for move to the scope `lines`.
    pub fn of(design: &dyn Block, port_names: &[PortName]) -> Self {
        let mut catalog = Self::default();
        design.accept("top", &mut catalog);
        for PortName { port, signal: name } in port_names {
            if let Some(at) = catalog.port(port) {
                let signal = &mut catalog.signals[at];
                signal.scope.extend(["lines"].into_iter().chain(name.split('.')).map(String::from));
                signal.name = signal.scope.pop().unwrap_or_default();
            }
        }
        catalog
    }

    /// The signal that shows this port of the whole design.
    pub fn port(&self, name: &str) -> Option<usize> {
        let path = format!("top.{name}");
        self.signals.iter().position(|signal| signal.verilog_path == path)
    }

    /// The signals that each code stands for, in the VCD of a Verilog simulator.
    pub fn find_in(&self, header: &Header) -> Result<HashMap<IdCode, Vec<usize>>> {
        let mut codes = HashMap::new();
        // The design is inside a scope of the simulator's own.
        for item in &header.items {
            if let ScopeItem::Scope(outermost) = item {
                collect_codes(&outermost.items, "", &mut codes);
            }
        }
        let mut signals = HashMap::<_, Vec<_>>::new();
        for (at, Signal { verilog_path, .. }) in self.signals.iter().enumerate() {
            let code = codes
                .get(verilog_path)
                .with_context(|| format!("the simulator did not trace {verilog_path}"))?;
            signals.entry(*code).or_default().push(at);
        }
        Ok(signals)
    }
}

fn collect_codes(items: &[ScopeItem], prefix: &str, codes: &mut HashMap<String, IdCode>) {
    for item in items {
        match item {
            ScopeItem::Scope(scope) => collect_codes(
                &scope.items,
                &format!("{prefix}{}.", unescaped(&scope.identifier)),
                codes,
            ),
            ScopeItem::Var(var) => {
                codes.insert(format!("{prefix}{}", unescaped(&var.reference)), var.code);
            }
            _ => {}
        }
    }
}

/// Icarus escapes the names that hold a `$`.
fn unescaped(name: &str) -> &str {
    name.trim_start_matches('\\')
}

pub fn value(atom: &dyn Atom) -> u32 {
    atom.verilog().as_usize() as u32
}

impl Probe for Catalog {
    fn visit_start_scope(&mut self, name: &str, node: &dyn Block) {
        self.scope.push(name.into());
        if self.register_depth.is_none() && ports(node).iter().map(|port| &port.name).eq(["d", "q"])
        {
            self.register_depth = Some(self.scope.len());
        }
    }

    fn visit_end_scope(&mut self, _: &str, _: &dyn Block) {
        self.register_depth.take_if(|depth| *depth == self.scope.len());
        self.scope.pop();
    }

    fn visit_start_namespace(&mut self, name: &str, _: &dyn Block) {
        self.namespace.push(name.into());
    }

    fn visit_end_namespace(&mut self, _: &str, _: &dyn Block) {
        self.namespace.pop();
    }

    fn visit_atom(&mut self, name: &str, atom: &dyn Atom) {
        let shown = match self.register_depth {
            Some(depth) => depth == self.scope.len() && name == "q",
            None => atom.kind() != AtomKind::Constant && (name != "clock" || self.scope.len() == 1),
        };
        self.shown.push(shown);
        if !shown {
            return;
        }
        let name = [&self.namespace[..], &[name.into()]].concat().join("$");
        let verilog_path = format!("{}.{name}", self.scope.join("."));
        let mut scope: Vec<_> = self.scope.iter().map(|name| name.replace('$', "_")).collect();
        let name = scope
            .pop_if(|_| self.register_depth.is_some())
            .unwrap_or_else(|| name.replace('$', "_"));
        let states = match atom.descriptor().kind {
            TypeKind::Enum(states) => states
                .iter()
                .filter_map(|state| state.rsplit("::").next())
                .map(String::from)
                .collect(),
            _ => Vec::new(),
        };
        let design_path = format!("{}.{name}", scope.join("."));
        self.signals.push(Signal {
            design_path,
            scope,
            name,
            width: atom.bits(),
            states,
            verilog_path,
        });
    }
}
