//! Turns an aggregate into a loop over the combinations of its facts.

use rulefab_lang::rules::{Aggregate, Comparison, Expression, Function, Operator, Value, Variable};

use super::draft::{Draft, NO, YES};
use crate::rules::plan::{Action, Slot, ValueSource};

impl<'a> Draft<'a> {
    pub(super) fn aggregate(&mut self, aggregate: &'a Aggregate) {
        let into_total = self.bind(aggregate.result);
        let total = ValueSource::Variable(aggregate.result);
        let found = self.temporary();
        let excess = self.needs_excess(aggregate).then(|| self.temporary());
        let extreme = match aggregate.function {
            Function::Sum => None,
            Function::Min => Some((ValueSource::Greatest, Comparison::Less)),
            Function::Max => Some((ValueSource::Least, Comparison::Greater)),
        };

        let mut inner = self.nested();
        inner.waiting = aggregate.body.iter().map(|condition| &condition.test).collect();
        inner.wanted = aggregate.value.variables().collect();
        inner.counting = extreme.is_none();
        inner.is_caught |= excess.is_some();
        inner.settle();
        while let Some(choice) = inner.next_join() {
            inner = inner.join(choice);
        }
        let value = inner.evaluate(&aggregate.value);
        match extreme {
            None => {
                self.act(Action::copy(NO, into_total));
                let add = Action::add(total, value, into_total);
                inner.act(match excess {
                    Some(excess) if may_cancel(aggregate) => {
                        Action::Try { body: vec![add], handler: carry(excess, value) }
                    }
                    _ => add,
                });
            }
            Some((start, beats)) => {
                self.act(Action::copy(start, into_total));
                self.act(Action::copy(NO, Slot::binding(found)));
                inner.act(Action::copy(YES, Slot::binding(found)));
                inner.test(Action::copy(value, Slot::testing(beats, total)));
                inner.act(Action::copy(value, into_total));
            }
        }
        let body = self.take_back(inner);
        match excess {
            None => self.act(Action::Exhaust(body)),
            Some(excess) => {
                let handler = vec![Action::copy(YES, Slot::binding(excess))];
                self.act(Action::copy(NO, Slot::binding(excess)));
                self.act(Action::Exhaust(vec![Action::Try { body, handler }]));
                self.act(Action::Check(ValueSource::Variable(excess)));
            }
        }
        if extreme.is_some() {
            self.act(Action::copy(
                ValueSource::Variable(found),
                Slot::testing(Comparison::Equal, YES),
            ));
        }
    }

    /// A thread cannot jump out of a loop, whose choices it holds. So it notes what was out of range in
    /// the aggregate's *excess*, and checks that afterwards. The excess is twice the carries out of the total,
    /// which may cancel. Any other result out of range makes it odd, and so keeps it from 0.
    fn needs_excess(&self, aggregate: &Aggregate) -> bool {
        let computes = aggregate.function == Function::Sum
            || matches!(aggregate.value, Expression::Binary(..))
            || aggregate.body.iter().any(|condition| condition.test.computes());
        self.handling.is_some() && (may_cancel(aggregate) || self.is_caught && computes)
    }
}

/// Whether a total that has left the range may come back.
fn may_cancel(aggregate: &Aggregate) -> bool {
    aggregate.function == Function::Sum
        && !matches!(aggregate.value, Expression::Constant(Value::Number(_)))
}

/// The total has wrapped: upwards, unless the term is negative.
fn carry(excess: Variable, term: ValueSource) -> Vec<Action> {
    let by_one = |operator| Action::Compute {
        left: ValueSource::Variable(excess),
        operation: Some((operator, YES)),
        slot: Slot::binding(excess),
    };
    // It counts by ones, since no other constant is sure to fit a table word.
    let (up, down) = (vec![by_one(Operator::Add); 2], vec![by_one(Operator::Subtract); 4]);
    [up, vec![Action::copy(term, Slot::testing(Comparison::Less, NO))], down].concat()
}
