//! Asks a SAT solver whether a bit can be on. Words are bit-blasted, in Tseitin's encoding.

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};

use crate::graph::{Circuit, Node, Value};
use crate::operation::{Operation, Sign};

/// A count and not a time, so that the answer is the same on every machine.
const MOST_CONFLICTS: u64 = 20_000;

#[derive(Default)]
struct Budget {
    conflicts: u64,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[Lit], kind: ClauseKind) {
        self.conflicts += u64::from(matches!(kind, ClauseKind::Learnt));
    }

    fn stop(&self) -> bool {
        self.conflicts > MOST_CONFLICTS
    }
}

struct Formula {
    solver: Solver<Budget>,
    on: Lit,
}

/// The lowest first.
type Bits = Vec<Lit>;

impl Circuit {
    /// Whether the bit is off whatever the inputs and the registers hold. Also false if the solver
    /// gives up, or if the circuit has a memory, a multiplier, a divider or a shifter.
    pub(crate) fn proves_off(&self, bit: Value) -> bool {
        let mut solver = Solver::new(SolverOpts::default(), Budget::default());
        let on = Lit::new(solver.new_var_default(), true);
        let mut formula = Formula { solver, on };
        formula.require(&[on]);
        let mut words: Vec<Bits> = Vec::new();
        for node in &self.nodes {
            let operands: Vec<&[Lit]> =
                node.operands.iter().map(|word| &words[word.0][..]).collect();
            let Some(word) = formula.blast(node, &operands) else { return false };
            words.push(word);
        }
        formula.solver.solve_limited(&words[bit.0]) == lbool::FALSE
    }
}

impl Formula {
    fn blast(&mut self, node: &Node, operands: &[&[Lit]]) -> Option<Bits> {
        use Operation::*;
        let (on, off, width) = (self.on, !self.on, node.width as usize);
        let inverted = |word: &[Lit]| -> Bits { word.iter().map(|&bit| !bit).collect() };
        Some(match (node.operation, operands) {
            (Constant(bits), _) => (0..width).map(|bit| on ^ (bits >> bit & 1 == 0)).collect(),
            (Input(_) | Register(_), _) => (0..width).map(|_| self.free()).collect(),
            (Not, [a]) => inverted(a),
            (And, [a, b]) => self.each(a, b, |formula, a, b| formula.select(a, b, off)),
            (Or, [a, b]) => self.each(a, b, |formula, a, b| formula.select(a, on, b)),
            (Xor, [a, b]) => self.each(a, b, Self::xor),
            (Add, [a, b]) => self.sum(a, b, off),
            (Subtract, [a, b]) => self.sum(a, &inverted(b), on),
            (Equal, [a, b]) => {
                let differences = self.each(a, b, Self::xor).into_iter();
                vec![differences.fold(on, |all, differs| self.select(differs, off, all))]
            }
            (Less(sign), [a, b]) => {
                let wider = |word: &[Lit]| extended(word, word.len() + 1, sign, off);
                vec![self.sum(&wider(a), &inverted(&wider(b)), on)[a.len()]]
            }
            (Select, [condition, a, b]) => {
                self.each(a, b, |formula, a, b| formula.select(condition[0], a, b))
            }
            (Slice(low), [a]) => a[low as usize..][..width].to_vec(),
            (Extend(sign), [a]) => extended(a, width, sign, off),
            (Concat, [high, low]) => [*low, *high].concat(),
            _ => return None,
        })
    }

    fn each(&mut self, a: &[Lit], b: &[Lit], gate: impl Fn(&mut Self, Lit, Lit) -> Lit) -> Bits {
        a.iter().zip(b).map(|(&a, &b)| gate(self, a, b)).collect()
    }

    fn sum(&mut self, a: &[Lit], b: &[Lit], mut carry: Lit) -> Bits {
        let full_adder = |(&a, &b)| {
            let differ = self.xor(a, b);
            let sum = self.xor(differ, carry);
            carry = self.select(differ, carry, a);
            sum
        };
        a.iter().zip(b).map(full_adder).collect()
    }

    fn xor(&mut self, a: Lit, b: Lit) -> Lit {
        self.select(a, !b, b)
    }

    fn select(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        if then == otherwise {
            return then;
        }
        let result = self.free();
        for (unless, arm) in [(!condition, then), (condition, otherwise)] {
            self.require(&[unless, !arm, result]);
            self.require(&[unless, arm, !result]);
        }
        result
    }

    fn free(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn require(&mut self, clause: &[Lit]) {
        self.solver.add_clause_reuse(&mut clause.to_vec());
    }
}

fn extended(word: &[Lit], width: usize, sign: Sign, off: Lit) -> Bits {
    let above = if sign == Sign::Signed { word[word.len() - 1] } else { off };
    word.iter().copied().chain(std::iter::repeat(above)).take(width).collect()
}
