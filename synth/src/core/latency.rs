//! How long the controllers of a core take, in the words of its header.

use rulefab_compile::project::CompiledProject;
use rulefab_compile::rules::WorstCase;
use rulefab_hdl::input_filter::EQUAL_SAMPLES;
use rulefab_lang::project::{Program, Project};

/// All three times are in cycles.
fn ladder_latency(scan: usize, period: usize, response: usize, clock_mhz: u32) -> Vec<String> {
    let [scan, period, response] =
        [scan, period, response].map(|count| cycles(count as u64, clock_mhz));
    vec![
        format!("From an input to an output of a ladder, without timers: at most {response}."),
        format!("A scan takes {scan}, and one begins every {period}."),
    ]
}

/// `response_scans` is the most scans that a change takes from an input to an output.
pub fn of_project(
    project: &Project,
    compiled: &CompiledProject,
    response_scans: usize,
    filter_delay: usize,
    clock_mhz: u32,
) -> Vec<String> {
    let mut lines = compiled.blueprint.link.as_ref().map_or(Vec::new(), |link| {
        let response = filter_delay + link.response_cycles(response_scans);
        ladder_latency(link.scan_cycles(), link.period, response, clock_mhz)
    });
    for (station, controller) in project.rule_controllers() {
        let owner = &project.stations[station].name;
        let owner = if owner.is_empty() { String::new() } else { format!("{owner}.") };
        let worst_cases = compiled.controllers[station].iter().flat_map(|rules| &rules.worst_cases);
        for (group, worst) in controller.groups.iter().zip(worst_cases) {
            let WorstCase { decision, period, queued, .. } = worst.delayed(filter_delay as u64);
            let (name, decision) = (&group.name, cycles(decision, clock_mhz));
            lines.push(format!(
                "From the trigger of `{owner}{name}` to its last command: at most {decision}."
            ));
            lines.push(format!(
                "  Ready again after {period} cycles. Behind a full queue: {queued} cycles."
            ));
        }
    }
    if project.stations.iter().any(|station| matches!(station.program, Program::Steps(_))) {
        let late = filter_delay + 2;
        lines.push(format!(
            "A step program sees an input {late} cycles late. A step takes 3 cycles or more."
        ));
    }
    if filter_delay > 0 {
        lines.push(format!(
            "A number at an input counts once it has stood for {EQUAL_SAMPLES} cycles."
        ));
    }
    if project.has_flag_bus && project.stations.len() > 1 {
        let wait = compiled.longest_bus_wait();
        lines.push(format!("A flag write is answered within {wait} cycles."));
    }
    lines
}

fn cycles(count: u64, clock_mhz: u32) -> String {
    let unit = if count == 1 { "cycle" } else { "cycles" };
    // These are bounds, so they round up. A worst case can be any number.
    let nanoseconds = (u128::from(count) * 1000).div_ceil(clock_mhz.into());
    let hundredths = nanoseconds.div_ceil(10);
    match nanoseconds {
        ..1000 => format!("{count} {unit} ({nanoseconds} ns)"),
        _ => format!("{count} {unit} ({}.{:02} us)", hundredths / 100, hundredths % 100),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_round_up() {
        assert_eq!(cycles(1, 30), "1 cycle (34 ns)");
        assert_eq!(cycles(31, 30), "31 cycles (1.04 us)");
        assert!(cycles(u64::MAX, 10).ends_with(" (1844674407370955161.50 us)"));
    }
}
