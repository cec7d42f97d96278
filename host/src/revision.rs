//! Warns where a design of the first revision cannot do what a later one does.

use rulefab_compile::board::Hosted;
use rulefab_compile::rules::Revision;
use rulefab_lang::Loaded;
use rulefab_lang::rules::Program;

use crate::{Device, Order, Wire};

const EARLIER: &str = "warning: this design is from an earlier rulefab";

impl<W: Wire> Device<W> {
    /// Ready to show.
    pub fn load_warnings(&self, loaded: &Loaded, hosted: &Hosted) -> Vec<String> {
        let mut warnings = Vec::new();
        let has_initial_values = hosted.payload.pinless_inputs().values().any(|&value| value != 0);
        if !self.guards_inputs() && has_initial_values {
            warnings.push(format!(
                "{EARLIER}, so inputs with the pin \"modbus\" are 0 after the button or power-on, \
                until a load; build it again to keep their initial values"
            ));
        }
        if self.room.revision == Revision::First && has_arithmetic(loaded) {
            warnings.push(format!(
                "{EARLIER}, so a result that is out of range can be a fault even where another \
                condition rules it out; build it again to have no such faults"
            ));
        }
        warnings
    }

    pub fn force_warning(&self, orders: &[Order]) -> Option<String> {
        let forces = orders.iter().any(|order| matches!(order, Order::Force(..)));
        (forces && !self.guards_inputs()).then(|| {
            format!(
                "{EARLIER}, so another host's write replaces a force; build it again for forces \
                that hold"
            )
        })
    }
}

fn has_arithmetic(loaded: &Loaded) -> bool {
    let computes = |program: &Program| {
        program.rules.iter().flat_map(|rule| &rule.body).any(|condition| condition.test.computes())
    };
    match loaded {
        Loaded::Datalog(program) => computes(program),
        Loaded::Project(project) => {
            project.rule_controllers().any(|(_, controller)| computes(&controller.program))
        }
    }
}
