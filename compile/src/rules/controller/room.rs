//! Leaves a controller room for edits, and fits an edited one into that room.

use anyhow::Result;
use rulefab_hdl::board::block_rams_of_rules;
use rulefab_hdl::parts::bits_for;
use rulefab_hdl::rules::controller::ControllerSizes;

use crate::fitting::widen;
use crate::rules::{Options, Size};

const SPARE_CONSTANT_BITS: usize = 2;
const SPARE_LISTS: usize = 4;
const SPARE_ROUTES: usize = 4;

/// The most that as many bits hold.
fn all_ones(number: usize) -> usize {
    (1 << bits_for(number)) - 1
}

/// Widens the sizes that cost few logic cells, as far as the block RAM goes.
pub fn add_headroom(sizes: &mut ControllerSizes, options: &Options) {
    sizes.largest_number = all_ones(sizes.largest_number);
    let most = block_rams_of_rules(sizes, true).max(options.block_rams);
    let mut try_to = |size: Option<Size>, grow: fn(&mut ControllerSizes)| {
        let mut grown = sizes.clone();
        grow(&mut grown);
        if size.is_none_or(|size| options.size(size).is_none())
            && block_rams_of_rules(&grown, true) <= most
        {
            *sizes = grown;
        }
    };
    try_to(None, |grown| grown.routes = (grown.routes + SPARE_ROUTES).next_power_of_two());
    try_to(Some(Size::Lists), |grown| {
        grown.engine.lists = all_ones(grown.engine.lists + SPARE_LISTS)
    });
    for _ in 0..SPARE_CONSTANT_BITS {
        try_to(Some(Size::ConstantBits), |grown| {
            grown.engine.constant_bits = grown.engine.value_bits.min(grown.engine.constant_bits + 1)
        });
    }
}

/// What makes the compiler choose the design's engine.
pub fn options_for(fixed: &ControllerSizes, options: &Options) -> Options {
    let sizes = Size::of_controller(fixed)
        .into_iter()
        .filter(|&(size, value)| value > 0 || size == Size::Arithmetic);
    Options { join_units: fixed.engine.join_units, sizes: sizes.collect(), ..options.clone() }
}

pub fn fit(needed: &mut ControllerSizes, fixed: &ControllerSizes) -> Result<()> {
    widen(&mut needed.command_arity, fixed.command_arity, "values in a command or a KEEP")?;
    widen(&mut needed.commands, fixed.commands, "rows for commands")?;
    widen(&mut needed.memory, fixed.memory, "remembered facts")?;
    widen(&mut needed.memory_arity, fixed.memory_arity, "values in a remembered fact")?;
    widen(&mut needed.routes, fixed.routes, "kinds of command, memory and KEEP")?;
    widen(&mut needed.largest_number, fixed.largest_number, "facts in one memory")
}
