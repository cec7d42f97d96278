//! The comment at the top of a core.

use std::fmt::{self, Display};

use super::port::CorePort;
use crate::ModuleName;

/// Tools take a comment that begins with one of these for an order.
const PRAGMAS: [&str; 6] = ["verilator", "synopsys", "synthesis", "pragma", "cadence", "ambit"];

/// Its `Display` is the comment. Any text is safe in any field, and each `String` stays one line.
#[derive(Clone, Debug)]
pub struct Header {
    pub module: ModuleName,
    /// The file that the core is made from.
    pub source: String,
    /// The one that its timers assume.
    pub clock_mhz: u32,
    pub reset: Vec<String>,
    pub latency: Vec<String>,
    pub ports: Vec<CorePort>,
    /// They follow the ports.
    pub notes: Vec<String>,
}

impl Header {
    fn lines(&self) -> Vec<String> {
        let Self { module, source, clock_mhz, .. } = self;
        let clock = format!("{clock_mhz} MHz. Timers, and the times below, assume it.");
        let paragraphs = [
            vec![format!("Module {module}: a core that rulefab has made from {source}.")],
            [
                labelled("Clock:", &[clock]),
                labelled("Reset:", &self.reset),
                labelled("Latency:", &self.latency),
            ]
            .concat(),
            self.port_lines(),
            self.notes.clone(),
        ];
        Vec::from_iter(paragraphs.into_iter().filter(|lines| !lines.is_empty()))
            .join(&String::new())
    }

    fn port_lines(&self) -> Vec<String> {
        let shape =
            |port: &CorePort| format!("{:6}{}", port.direction.keyword(), port.sign_and_range());
        let shapes = Vec::from_iter(self.ports.iter().map(shape));
        let shape_width = shapes.iter().map(String::len).max().unwrap_or(0);
        let name_width = self.ports.iter().map(|port| port.name.len()).max().unwrap_or(0);
        let lines = self.ports.iter().zip(shapes).map(|(CorePort { name, comment, .. }, shape)| {
            format!("{shape:shape_width$} {name:name_width$}  {comment}")
        });
        lines.collect()
    }
}

impl Display for Header {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.lines().iter().try_for_each(|line| writeln!(f, "{}", comment(line)))
    }
}

fn labelled(label: &str, lines: &[String]) -> Vec<String> {
    let labels = [label].into_iter().chain(std::iter::repeat(""));
    labels.zip(lines).map(|(label, line)| format!("{label:9}{line}")).collect()
}

/// One line that no tool reads as anything but a comment.
fn comment(text: &str) -> String {
    let breaks_line =
        |letter: char| letter.is_control() || matches!(letter, '\u{2028}' | '\u{2029}');
    let text = text.replace(breaks_line, " ");
    let start = text.trim_start().to_lowercase();
    let guard = if PRAGMAS.iter().any(|pragma| start.starts_with(pragma)) { "- " } else { "" };
    // A backslash at the end would join the next line to this one.
    format!("// {guard}{text}").trim_end_matches([' ', '\\']).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_text_leaves_its_comment() {
        assert_eq!(comment("a\nmodule b;\r"), "// a module b;");
        assert_eq!(comment(" Verilator lint_off"), "// -  Verilator lint_off");
        assert_eq!(comment("\nsynopsys translate_off \\"), "// -  synopsys translate_off");
        assert_eq!(comment(""), "//");
    }
}
