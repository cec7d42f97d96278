//! Resolves names, and flattens a clause into rules whose atoms hold only variables and constants.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use super::alternatives::{Literal, MOST_ALTERNATIVES, alternatives};
use super::safety::{Unsafe, arrange};
use super::syntax::{self, Form};
use super::*;
use crate::limits::{MOST_CONDITIONS, MOST_RULES};
use crate::source::MOST_PROBLEMS_SHOWN;
use crate::source::at_most;
use crate::{Problem, Span};

type Scope<'a> = BTreeMap<&'a str, Variable>;

/// What becomes of a variable that an aggregate folds over, if it also stands outside. Where that would leave
/// it without a value, the other way holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Folding {
    /// The aggregate has its own variable of that name, as in Soufflé.
    Hides,
    /// It is one variable.
    Shares,
}

pub struct Relations<'a> {
    relations: &'a [Relation],
    by_name: BTreeMap<&'a str, RelationId>,
    /// A suggestion takes time with the whole program, so only the problems that are shown get one.
    misses: Cell<usize>,
}

impl<'a> Relations<'a> {
    pub fn new(relations: &'a [Relation]) -> Self {
        let named = relations.iter().enumerate().map(|(id, relation)| (&*relation.name, id));
        Self { relations, by_name: named.collect(), misses: Cell::new(0) }
    }

    pub fn find(&self, name: &str, span: Span) -> Result<RelationId, Problem> {
        self.by_name.get(name).copied().ok_or_else(|| {
            let is_shown = self.misses.replace(self.misses.get() + 1) < MOST_PROBLEMS_SHOWN;
            Problem::new(span, format!("the relation `{name}` is not declared"))
                .help(format!("declare it: `.decl {name}(...)`"))
                .suggest(name, self.by_name.keys().copied().take_while(|_| is_shown))
        })
    }

    fn relation_of(&self, atom: &syntax::Atom) -> Result<RelationId, Problem> {
        let relation = self.find(&atom.name, atom.span)?;
        let (wanted, given) = (self.relations[relation].columns.len(), atom.arguments.len());
        if wanted != given {
            let message = format!("`{}` takes {wanted} values, not {given}", atom.name);
            return Err(Problem::new(atom.span, message));
        }
        Ok(relation)
    }

    /// An atom of values, in which `_` means any.
    pub fn pattern(&self, atom: &syntax::Atom) -> Result<Atom, Problem> {
        let terms = atom.arguments.iter().map(|argument| match &argument.form {
            Form::Constant(value) => Ok(Term::Constant(value.clone())),
            Form::Wildcard => Ok(Term::Any),
            Form::Refused(problem) => Err(problem.clone()),
            _ => Err(Problem::new(
                argument.span,
                "write a number, a symbol in quotes, or `_` for any value",
            )),
        });
        Ok(Atom {
            relation: self.relation_of(atom)?,
            terms: terms.collect::<Result<_, _>>()?,
            span: atom.span,
        })
    }

    /// One rule for each conclusion and each alternative.
    pub fn rules_of(
        &self,
        clause: &syntax::Clause,
        folding: Folding,
    ) -> Result<Vec<Rule>, Problem> {
        let bodies = alternatives(&clause.body).ok_or_else(|| {
            let message = format!("this rule has more than {MOST_ALTERNATIVES} alternatives, or more than {MOST_CONDITIONS} conditions");
            Problem::new(clause.span, message).help("give some of them a rule of their own")
        })?;
        at_most(
            MOST_RULES,
            "rules and facts",
            std::iter::repeat_n(clause.span, clause.heads.len() * bodies.len()),
        )?;
        let pairs =
            clause.heads.iter().flat_map(|head| bodies.iter().map(move |body| (head, body)));
        let rules = pairs.map(|(head, body)| {
            let flat = |exceptions: &_| self.rule(head, body, clause.span, folding, exceptions);
            match arrange(flat(&BTreeSet::new())?) {
                Ok(rule) => Ok(rule),
                Err(Unsafe { problem, unbound }) => arrange(flat(&unbound)?).or(Err(problem)),
            }
        });
        rules.collect()
    }

    /// The variables named in `exceptions` are folded the other way.
    fn rule(
        &self,
        head: &syntax::Atom,
        body: &[Literal],
        span: Span,
        folding: Folding,
        exceptions: &BTreeSet<String>,
    ) -> Result<Rule, Problem> {
        let mut variables = Vec::new();
        let mut level = Level {
            relations: self,
            hides: &|name, function| match folding {
                // Only a least or a greatest can give the variable its value.
                Folding::Hides => function == Function::Sum || !exceptions.contains(name),
                Folding::Shares => exceptions.contains(name),
            },
            variables: &mut variables,
            scope: Scope::new(),
            conditions: Vec::new(),
        };
        level.introduce(Literal::Present(head).names());
        level.literals(body)?;
        let head = level.atom(head)?;
        if head.terms.contains(&Term::Any) {
            return Err(Problem::new(head.span, "a conclusion cannot hold `_`")
                .help("write a value, or a variable of the conditions"));
        }
        let body = level.conditions;
        Ok(Rule { head, body, variables, span })
    }
}

/// The body of a rule or of an aggregate, while it is flattened.
struct Level<'a, 'text> {
    relations: &'a Relations<'a>,
    /// Whether an aggregate that folds over this name has its own variable for it.
    hides: &'a dyn Fn(&str, Function) -> bool,
    variables: &'a mut Vec<String>,
    scope: Scope<'text>,
    conditions: Vec<Condition>,
}

impl<'text> Level<'_, 'text> {
    fn variable(&mut self, name: &str) -> Variable {
        self.variables.push(name.to_owned());
        self.variables.len() - 1
    }

    fn introduce(&mut self, names: Vec<&'text str>) {
        for name in names {
            if !self.scope.contains_key(name) {
                let variable = self.variable(name);
                self.scope.insert(name, variable);
            }
        }
    }

    fn literals(&mut self, literals: &[Literal<'text>]) -> Result<(), Problem> {
        self.introduce(literals.iter().flat_map(|literal| literal.names()).collect());
        for literal in literals {
            let (test, span) = match *literal {
                Literal::Present(atom) => (Test::Present(self.atom(atom)?), atom.span),
                Literal::Absent(atom) => (Test::Absent(self.atom(atom)?), atom.span),
                Literal::Compare(left, how, right) => {
                    let test = Test::Compare(self.expression(left)?, how, self.expression(right)?);
                    (test, left.span.to(right.span))
                }
                Literal::Never(span) => (never(), span),
            };
            self.conditions.push(Condition { test, span });
        }
        Ok(())
    }

    fn atom(&mut self, atom: &'text syntax::Atom) -> Result<Atom, Problem> {
        let relation = self.relations.relation_of(atom)?;
        let terms = atom.arguments.iter().map(|argument| self.term(argument));
        Ok(Atom { relation, terms: terms.collect::<Result<_, _>>()?, span: atom.span })
    }

    fn term(&mut self, argument: &'text syntax::Expression) -> Result<Term, Problem> {
        Ok(match &argument.form {
            Form::Wildcard => Term::Any,
            Form::Variable(name) => Term::Variable(self.scope[name.as_str()]),
            Form::Constant(value) => Term::Constant(value.clone()),
            Form::Binary(..) | Form::Aggregate(..) | Form::Refused(_) => {
                let computed = self.expression(argument)?;
                let variable = self.variable("");
                let test =
                    Test::Compare(Expression::Variable(variable), Comparison::Equal, computed);
                self.conditions.push(Condition { test, span: argument.span });
                Term::Variable(variable)
            }
        })
    }

    fn expression(&mut self, expression: &'text syntax::Expression) -> Result<Expression, Problem> {
        let span = expression.span;
        Ok(match &expression.form {
            Form::Variable(name) => Expression::Variable(self.scope[name.as_str()]),
            Form::Constant(value) => Expression::Constant(value.clone()),
            Form::Wildcard => {
                return Err(Problem::new(span, "`_` has no value to compute or compare with")
                    .help("give the variable a name"));
            }
            Form::Refused(problem) => return Err(problem.clone()),
            Form::Binary(left, operator, right) => {
                let (left, right) = (self.expression(left)?, self.expression(right)?);
                Expression::Binary(Box::new(left), *operator, Box::new(right))
            }
            Form::Aggregate(function, value, body) => {
                Expression::Variable(self.aggregate(*function, value, body, span)?)
            }
        })
    }

    fn aggregate(
        &mut self,
        function: Function,
        value: &'text syntax::Expression,
        body: &'text syntax::Formula,
        span: Span,
    ) -> Result<Variable, Problem> {
        let Some([literals]) =
            alternatives(body).and_then(|bodies| <[_; 1]>::try_from(bodies).ok())
        else {
            return Err(Problem::new(span, "disjunction inside an aggregate is not supported")
                .help("give the alternatives a relation of their own"));
        };
        let mut scope = self.scope.clone();
        for literal in &literals {
            if let Literal::Present(_) = literal {
                scope.retain(|name, _| {
                    !(literal.names().contains(name)
                        && value.names().contains(name)
                        && (self.hides)(name, function))
                });
            }
        }
        let first_own = self.variables.len();
        let mut inner = Level {
            relations: self.relations,
            hides: self.hides,
            variables: self.variables,
            scope,
            conditions: Vec::new(),
        };
        inner.introduce(value.names());
        inner.literals(&literals)?;
        let value = inner.expression(value)?;
        let body = inner.conditions;

        let used = body.iter().flat_map(|inner| inner.test.variables()).chain(value.variables());
        let mut outer: Vec<_> = used.filter(|variable| *variable < first_own).collect();
        outer.sort_unstable();
        outer.dedup();
        let result = self.variable("");
        let test = Test::Aggregate(Aggregate { result, function, value, body, outer });
        self.conditions.push(Condition { test, span });
        Ok(result)
    }
}

fn never() -> Test {
    let zero = || Expression::Constant(Value::Number(0));
    Test::Compare(zero(), Comparison::Unequal, zero())
}
