//! The conditions that a listing has built so far, as wires.

use crate::ladder::{Builder, Gate, Sense, Wire};
use crate::{Problem, Span};

const MOST_PENDING: usize = 8;

#[derive(Default)]
pub struct Stack {
    blocks: Vec<Block>,
    pub warnings: Vec<Problem>,
}

pub struct Block {
    wire: Wire,
    /// The contacts by which it hangs on the rail, while it may still be moved behind another.
    heads: Option<Vec<usize>>,
    /// Where it began, until an instruction has used it.
    pending: Option<Span>,
    is_taken: bool,
}

impl Block {
    /// `is_movable` says that `wire` is a new contact on the rail.
    pub fn new(wire: Wire, is_movable: bool) -> Self {
        Self {
            wire,
            heads: is_movable.then(|| Vec::from_iter(wire.source())),
            pending: None,
            is_taken: false,
        }
    }
}

impl Stack {
    pub fn push(&mut self, block: Block, span: Span) -> Result<(), Problem> {
        self.blocks.push(Block { pending: Some(span), ..block });
        match self.blocks.iter().rev().take_while(|block| block.pending.is_some()).count() {
            ..=MOST_PENDING => Ok(()),
            _ => Err(Problem::new(span, format!("more than {MOST_PENDING} blocks are pending"))
                .help("join them with AND LD or OR LD as you go")),
        }
    }

    fn last(&mut self, count: usize, span: Span) -> Result<&mut [Block], Problem> {
        let first = self.blocks.len().checked_sub(count).ok_or_else(|| match count {
            1 => Problem::new(span, "there is no condition here").help("begin the rung with LD"),
            _ => Problem::new(span, format!("this takes {count} conditions"))
                .help("begin each with LD"),
        })?;
        Ok(&mut self.blocks[first..])
    }

    pub fn sense(
        &mut self,
        builder: &mut Builder,
        sense: Sense,
        span: Span,
    ) -> Result<(), Problem> {
        let block = &mut self.last(1, span)?[0];
        (block.wire, block.heads) = (builder.gate(Gate::Sense(sense), &[block.wire]), None);
        block.pending.get_or_insert(span);
        Ok(())
    }

    pub fn join_blocks(
        &mut self,
        builder: &mut Builder,
        gate: Gate,
        span: Span,
    ) -> Result<(), Problem> {
        self.last(2, span)?;
        let second = self.blocks.pop().expect("there are two");
        self.join(builder, gate, second, span)
    }

    pub fn join(
        &mut self,
        builder: &mut Builder,
        gate: Gate,
        second: Block,
        span: Span,
    ) -> Result<(), Problem> {
        let first = &mut self.last(1, span)?[0];
        first.pending.get_or_insert(span);
        match (gate, second.heads) {
            (Gate::And, Some(heads)) => {
                for head in heads {
                    builder.elements[head].inputs[0] = first.wire;
                }
                first.wire = second.wire;
            }
            (_, heads) => {
                first.wire = builder.gate(gate, &[first.wire, second.wire]);
                let both = first.heads.take().zip(heads).filter(|_| gate == Gate::Or);
                first.heads = both.map(|(mut heads, more)| {
                    heads.extend(more);
                    heads
                });
            }
        }
        Ok(())
    }

    /// The inputs of an instruction, the top one first. They stay on the stack.
    pub fn take(&mut self, count: usize, span: Span) -> Result<Vec<Wire>, Problem> {
        if let [first, .., last] = self.last(count, span)?
            && first.is_taken
            && first.pending.is_none()
            && last.pending.is_some()
        {
            let warning =
                Problem::new(span, "this takes the condition of an earlier output as its first");
            self.warnings.push(warning.help("an LD may be missing"));
        }
        let wires = self.last(count, span)?.iter_mut().map(|block| {
            (block.heads, block.pending, block.is_taken) = (None, None, true);
            block.wire
        });
        Ok(wires.collect())
    }

    /// Puts the output of a block in the place of its inputs. It need not be used.
    pub fn replace(&mut self, count: usize, wire: Wire) {
        self.blocks.truncate(self.blocks.len() - count);
        self.blocks.push(Block::new(wire, false));
    }

    pub fn clear(&mut self) {
        for span in self.blocks.drain(..).filter_map(|block| block.pending) {
            let warning = Problem::new(span, "no instruction uses this condition");
            self.warnings.push(warning.help("an AND LD, an OR LD or an output may be missing"));
        }
    }

    /// After an instruction that was refused, whose effect is unknown.
    pub fn recover(&mut self) {
        self.blocks.clear();
        self.blocks.resize_with(MOST_PENDING, || Block::new(Wire::Rail, false));
    }
}
