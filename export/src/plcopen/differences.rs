//! What no XML can make OpenPLC and Beremiz do as rulefab does.

use rulefab_lang::ladder::MILLISECOND;
use rulefab_lang::ladder::{Element, Kind, Ladder, Scan, Type};
use rulefab_lang::{Problem, Span};

pub fn differences(ladder: &Ladder) -> Vec<Problem> {
    let axes = ladder.axes.iter().map(|axis| {
        let message =
            format!("OpenPLC and Beremiz have no pulse generator for the axis `{}`", axis.name);
        let help = format!("there, drive the motor yourself, and write `{}_position`", axis.name);
        Problem::new(axis.span, message).help(help)
    });
    let of_the_period = match ladder.scan {
        Some(Scan::Free) => Some(
            Problem::new(Span::default(), "OpenPLC and Beremiz refuse a free-running scan")
                .help("give the ladder a period"),
        ),
        Some(Scan::Every(period)) if !period.0.is_multiple_of(MILLISECOND) && !ladder.is_fine() => first_timer(ladder)
            .map(|span| {
                let message = format!(
                    "with a period of {period}, a timer can end up to 1 ms sooner or later in OpenPLC and Beremiz"
                );
                Problem::new(span, message)
                    .help("rulefab's timers count whole milliseconds: take a period of those")
            }),
        _ => None,
    };
    of_the_period.into_iter().chain(axes).collect()
}

/// Omron's timers and clocks count too.
fn first_timer(ladder: &Ladder) -> Option<Span> {
    let standard = ladder.standard();
    let is_timer = |element: &&Element| match element.kind {
        Kind::Block { preset: Some(preset), .. } => preset.kind(&standard) == Type::Time,
        _ => false,
    };
    standard.elements().find(is_timer).map(|timer| timer.span)
}
