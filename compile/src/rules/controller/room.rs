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
        if size.is_none_or(|it| options.size(it).is_none())
            && block_rams_of_rules(&grown, true) <= most
        {
            *sizes = grown;
        }
    };
    try_to(None, |it| it.routes = (it.routes + SPARE_ROUTES).next_power_of_two());
    try_to(Some(Size::Lists), |it| it.engine.lists = all_ones(it.engine.lists + SPARE_LISTS));
    for _ in 0..SPARE_CONSTANT_BITS {
        try_to(Some(Size::ConstantBits), |it| {
            it.engine.constant_bits = it.engine.value_bits.min(it.engine.constant_bits + 1)
        });
    }
}

/// What makes the compiler choose the design's engine.
pub fn options_for(fixed: &ControllerSizes, options: &Options) -> Options {
    let sizes =
        Size::of_controller(fixed).into_iter().filter(|it| it.1 > 0 || it.0 == Size::Arithmetic);
    Options { join_units: fixed.engine.join_units, sizes: sizes.collect(), ..options.clone() }
}

pub fn fit(own: &mut ControllerSizes, fixed: &ControllerSizes) -> Result<()> {
    widen(&mut own.command_arity, fixed.command_arity, "values in a command or a KEEP")?;
    widen(&mut own.commands, fixed.commands, "rows for commands")?;
    widen(&mut own.memory, fixed.memory, "remembered facts")?;
    widen(&mut own.memory_arity, fixed.memory_arity, "values in a remembered fact")?;
    widen(&mut own.routes, fixed.routes, "kinds of command, memory and KEEP")?;
    widen(&mut own.largest_number, fixed.largest_number, "facts in one memory")
}
