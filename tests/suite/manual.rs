//! Runs the examples of the manual and of `--help`.

use std::fs;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};

use crate::common::{Finished, Sandbox, project};

/// The language and the text of each fenced block.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).map(|it| it.split_once('\n').unwrap())
}

fn pages() -> Vec<(String, String)> {
    let paths = fs::read_dir(project("docs")).unwrap().map(|it| it.unwrap().path());
    let paths = paths.chain(["README.md", "ARCHITECTURE.md"].map(project));
    let pages = paths.filter(|it| it.extension().unwrap() == "md");
    pages.map(|it| (it.display().to_string(), fs::read_to_string(it).unwrap())).collect()
}

/// Runs without tools and without a board, so a verb that needs one must get as far as saying so.
/// Gives what the others print.
fn run(sandbox: &Sandbox, line: &str) -> Option<String> {
    let arguments =
        line.strip_prefix("rulefab ").or(line.strip_prefix("cargo run --release -- "))?;
    let arguments = shlex::split(arguments.trim_end_matches(" &")).unwrap();
    // A port of that name may be somebody's board or terminal.
    let harmless = arguments.iter().map(|it| if it.starts_with("/dev/") { "absent" } else { it });
    let mut command = sandbox.command(&Vec::from_iter(harmless));
    command.env_clear().env("RULEFAB_PORT", "absent");
    if arguments[0] == "serve" {
        let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
        let port = BufReader::new(child.stdout.take().unwrap()).lines().next();
        child.kill().and_then(|()| child.wait()).unwrap();
        assert!(port.unwrap().unwrap().starts_with("/dev/"));
        return None;
    }
    let finished = Finished::of(&mut command);
    let lack = match &*arguments[0] {
        "build" => "yosys is not installed",
        "flash" => "build it first",
        "load" | "watch" => "cannot open the serial port absent",
        _ => return Some(finished.err + &finished.out + &status(finished.status)),
    };
    finished.fails(1, &[lack]);
    None
}

/// As the manual shows it.
fn status(status: i32) -> String {
    if status == 0 { String::new() } else { format!("$ echo $?\n{status}\n") }
}

/// The first line names the file.
fn apply(sandbox: &Sandbox, diff: &str) {
    let (file, lines) = diff.strip_prefix("--- ").unwrap().split_once('\n').unwrap();
    let [old, new] = ['+', '-'].map(|other| {
        let own = lines.lines().filter(|it| !it.starts_with(other));
        String::from_iter(own.map(|it| format!("{}\n", it.get(1..).unwrap_or_default())))
    });
    let text = sandbox.read(file);
    assert_eq!(text.matches(&old).count(), 1, "{old}");
    fs::write(sandbox.path(file), text.replace(&old, &new)).unwrap();
}

fn follow(name: &str, page: &str) -> usize {
    let sandbox = Sandbox::with(&[]);
    Finished::of(Command::new("cp").arg("-r").args([project("examples"), sandbox.path("")]))
        .succeeds();
    let mut commands = 0;
    for (language, text) in blocks(page) {
        match language {
            "rules" | "datalog" | "steps" | "lad" | "chart" => {
                let file = format!("p.{}", language.replace("datalog", "dl"));
                fs::write(sandbox.path(&file), text).unwrap();
                sandbox.run(&["check", &file]).succeeds();
            }
            "diff" => apply(&sandbox, text),
            "sh" => {
                for printed in text.lines().filter_map(|it| run(&sandbox, it)) {
                    assert!(!printed.contains("$ echo $?"), "{name}: {printed}");
                    commands += 1;
                }
            }
            "console" => {
                let mut rest = text;
                while let Some((line, after)) = rest.split_once('\n') {
                    let printed = line.strip_prefix("$ ").and_then(|it| run(&sandbox, it));
                    rest =
                        after.strip_prefix(printed.as_deref().unwrap_or_default()).unwrap_or_else(
                            || panic!("{name}: {line} prints\n{}", printed.as_ref().unwrap()),
                        );
                    assert!(
                        printed.is_none() || rest.is_empty() || rest.starts_with("$ "),
                        "{name}: {rest}"
                    );
                    commands += usize::from(printed.is_some());
                }
            }
            _ => {}
        }
    }
    commands
}

#[test]
fn every_page_shows_what_its_commands_give() {
    let commands: usize = pages().iter().map(|(name, page)| follow(name, page)).sum();
    assert!(commands >= 15, "{commands}");
}

#[test]
fn every_link_leads_somewhere() {
    let anchor = |heading: &str| {
        let kept = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        kept.replace(|it: char| !it.is_alphanumeric() && it != '-', "")
    };
    for (name, page) in pages() {
        let links = page.split("](").skip(1).map(|it| it.split(')').next().unwrap());
        for link in links.filter(|it| !it.starts_with("https:")) {
            let (file, place) = link.split_once('#').unwrap_or((link, ""));
            let path =
                if file.is_empty() { project(&name) } else { project(&name).with_file_name(file) };
            let has_place = || {
                let text = fs::read_to_string(&path).unwrap();
                text.lines().any(|it| it.starts_with('#') && anchor(it) == place)
            };
            assert!(path.exists() && (place.is_empty() || has_place()), "{name}: {link}");
        }
    }
}

#[test]
fn each_verb_has_an_example_that_runs_and_is_completed() {
    let sandbox = Sandbox::with(&[]);
    let help = sandbox.run(&["--help"]).succeeds().out;
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|it| !it.is_empty());
    let verbs = listed.filter_map(|it| it.split_whitespace().next()).filter(|it| *it != "help");
    let scripts =
        ["bash", "zsh", "fish"].map(|it| sandbox.run(&["completions", it]).succeeds().out);
    sandbox.run(&["new", "tank"]).succeeds();
    let examples = verbs.map(|verb| {
        assert!(scripts.iter().all(|it| it.contains(verb) && it.contains("join-units")));
        let help = sandbox.run(&[verb, "--help"]).succeeds().out;
        let example = help.split_once("Example:\n").unwrap().1.trim();
        assert!(example.starts_with(&format!("rulefab {verb} ")));
        let printed = run(&sandbox, example).unwrap_or_default();
        assert!(!printed.contains("$ echo $?"), "{example}: {printed}");
    });
    assert_eq!(examples.count(), 17);
}

#[test]
fn each_new_project_runs_as_it_says() {
    let sandbox = Sandbox::with(&[]);
    let help = sandbox.run(&["new", "--help"]).succeeds().out;
    let examples = help.split("possible values: ").nth(1).unwrap().split(']').next().unwrap();
    for example in examples.split(", ") {
        let said =
            sandbox.run(&["new", &format!("my {example}"), "--example", example]).succeeds().out;
        let command = said.split_once("try it: ").unwrap().1.trim().replacen(" sim ", " run ", 1);
        let printed = run(&sandbox, &command).unwrap();
        assert!(!printed.is_empty() && !printed.contains("$ echo $?"), "{command}: {printed}");
    }
}
