//! Every refusal of a ladder or of a link, and every warning, names its cause and line.

use rulefab_lang::ladder::Ladder;
use rulefab_lang::project::Project;
use rulefab_lang::{Error, Source};

fn listing(text: &str) -> Result<Ladder, Error> {
    Ladder::parse(Source::new("p.lad", text.replace('|', "\n")))
}

#[track_caller]
fn has(text: &str, line: usize, cause: &str) {
    let mut messages = text.split("error: ").flat_map(|part| part.split("warning: "));
    assert!(
        messages.any(|message| message.contains(cause) && message.contains(&format!(":{line}:"))),
        "no {cause:?} at {line}:\n{text}"
    );
}

#[test]
fn a_wrong_listing() {
    for (text, line, cause) in [
        ("LD a|KEPP x", 2, "did you mean `KEEP`?"),
        ("LD|OUT x", 1, "LD takes one operand"),
        ("LD x(1)|OUT y", 1, "LD takes one operand"),
        ("VAR n : INT := - 5", 1, "this is not a declaration"),
        ("LD a|MOV - 5 D0", 2, "MOV takes two operands"),
        ("LD a|OUT x|END IF|LD b|OUT y", 3, "END takes no operand"),
        ("LD a|OUT NOT TR0", 2, "only OUT and LD take"),
        ("OUTPUT @SUM+1", 1, "is not a name"),
        ("LD 0.00|OUT 100|MOV #1 100", 3, "`100` stands for two things"),
        ("LD a|TIM 0|LD b", 2, "TIM takes two operands"),
        ("AND a|OUT x", 1, "there is no condition here"),
        ("LD a|KEEP x", 2, "this takes 2 conditions"),
        ("LD a|OR LD", 2, "this takes 2 conditions"),
        ("LD a|LD a|LD a|LD a|LD a|LD a|LD a|LD a|LD a", 9, "more than 8 blocks are pending"),
        ("LD TR1|OUT x", 1, "no OUT TR1 comes before this"),
        ("LD a|OUT TR16", 2, "the last TR is TR15"),
        ("LD 00016|OUT x", 1, "run from 00 to 15"),
        ("LD a-b|OUT x", 1, "neither an address nor a name"),
        ("LD 25503|OUT x", 1, "system flag that is not supported"),
        ("LD a|OUT P_On", 2, "cannot be written"),
        ("LD a|TIM 0 #1|OUT T0", 3, "cannot be written"),
        ("LD a|TIM 0 #1|TIMH 000 #2", 3, "defined twice"),
        ("LD a|TIM 0 #00A0", 2, "four BCD digits"),
        ("LD a|TIM 0 &10", 2, "four BCD digits"),
        ("LD a|TIMX 0 &65536", 2, "does not fit 16 bits"),
        ("LD a|LD b|CNTX 0 &32768", 3, "from &0 to &32767"),
        ("LD a|LD a|LD a|SFT 11 10", 4, "in rising order"),
        ("LD a|MOV D0 #1", 2, "cannot be written"),
        ("LD a|TIM 0 #1|MOV D0 T0", 3, "writing a present value"),
        ("LD a|@OUT x", 2, "takes neither @ nor %"),
        ("JME 1|LD a|JMP 1", 3, "no JME 1 follows"),
        ("LD a|ADD(30) D0 D1 D2", 2, "this form of ADD is not supported"),
        ("LD a|ADD n T#1s => t|ADD n 1 => n", 3, "`1` is not a TIME"),
        ("LD a|SUB 1 2 3 => n", 2, "SUB takes two operands"),
        ("LD a|TON t 5", 2, "`5` is not a TIME"),
        ("LD a|TON t T#13d", 2, "longer than 12 days"),
        ("LD a|TON t T#1.5ns", 2, "finer than a nanosecond"),
        ("LD a|TON t T#1.0000000001s", 2, "finer than a nanosecond"),
        ("LD a|TON t T#99999999999999999999999d", 2, "longer than 12 days"),
        ("LD a|TON t T#1s|TOF t T#1s", 3, "`t` is not a TOF"),
        ("LD t.PT|TON t T#1s", 1, "not an output of that block"),
        ("VAR n : INT|LD n|OUT x", 2, "of the type INT, not a bit"),
        ("VAR n : REAL", 1, "the type `REAL` is not supported"),
        ("VAR n : INT := 40000", 1, "not a value of the type INT"),
        ("INPUT a|OUTPUT A", 2, "defined twice"),
        ("INPUT a AT 0.01|INPUT b AT 00001", 2, "defined twice"),
        ("INPUT a AT home", 1, "not an address"),
        ("INPUT adc OF 12 BITS|LD adc|OUT y", 1, "`OF` has no meaning here"),
        ("INPUT level INT", 1, "`INT` has no meaning here"),
        ("VAR RETAIN trip|LD a|SET trip", 1, "`RETAIN` has no meaning here"),
        ("OUTPUT lamp STARTS ON|LD a|OUT lamp", 1, "`STARTS` has no meaning here"),
        ("INPUT a AT 0.00 b", 1, "`AT` has no meaning here"),
        ("LD a|AND=L(301) D0 D2", 2, "`AND=L` is not supported"),
        ("LD a|AND<$(672) D0 D2", 2, "`AND<$` is not supported"),
        ("LD a|AND= D0|OUT x", 2, "AND= takes two operands"),
        ("LD a|@AND= D0 D1", 2, "takes neither @ nor %"),
        ("LD a|--(592) D0", 2, "`--` is not supported"),
        ("LD a # the lid|OUT x", 1, "a comment begins with"),
        ("LD a|MOV *D0 D1", 2, "an indirect address"),
        ("LD t|TON t T#1s", 1, "is a block, whose output is `t.Q`"),
        ("LD a|MOV P_On D1", 2, "is a bit, not a number"),
        ("<?xml version='1.0'?>|<project/>", 1, "this is XML"),
        ("SCAN 11s", 1, "up to 10 s"),
        ("AXIS m RATE 0", 1, "from 1 to 100000 steps"),
        ("AXIS m RATE 10|LD a|OUT m_run", 1, "must write the INT `m_target`"),
    ] {
        has(&listing(text).expect_err(text).to_string(), line, cause);
    }
}

#[test]
fn all_that_a_listing_cannot_do_is_refused_at_once() {
    let error = listing("LD a|CMP(20)|  D0|  #1|AND P_EQ|OUT x|LD b|BSET(71) #0 D0 D9|OUT y")
        .unwrap_err()
        .to_string();
    has(&error, 2, "`CMP` is not supported");
    has(&error, 5, "`P_EQ` is a system flag");
    has(&error, 8, "`BSET` is not supported");
    assert_eq!(error.matches("error: ").count(), 3, "{error}");
}

fn warnings(text: &str) -> String {
    Project::lone(listing(text).unwrap().into()).warnings().join("\n")
}

#[test]
fn warnings_of_a_listing() {
    for (text, line, cause) in [
        ("LD a|OUT x|LD b|OUT x", 4, "the coil `x` is written twice, in rungs 1 and 2"),
        ("LD a|SET 0500|LD b|DIFU 00500", 4, "written twice"),
        ("LD 0.00|AND W5.00|OUT 100.00", 2, "the contact `W5.00` is never driven"),
        ("LD 0.00|AND 200.00|OUT 100.00", 2, "never driven"),
        ("LD TIM 004|OUT 0500", 1, "never driven"),
        ("INPUT start|LD strat|OUT x", 2, "`strat` is never driven"),
        ("INPUT a|LD b|SET a", 3, "writes the input `a`"),
        ("LD a|LD b|OUT x", 1, "no instruction uses this condition"),
        ("INPUT start button|LD start|OUT x", 1, "declares `button` as a name of its own"),
        ("INPUT start 0.00|LD start|OUT x", 1, "declares `0.00` as a name of its own"),
        ("VAR t : TON := T#5s|LD a|TON t T#1s", 1, "`T#5s` is left out"),
        ("LD a|TON t T#-2s|OUT x", 2, "the preset `T#-2s` is negative"),
        ("CONST d : TIME := T#-1s|LD a|TOF t d|OUT x", 3, "the preset `d` is negative"),
        ("LD a|LD b|CTU c -1|OUT x", 3, "the preset `-1` is negative"),
        ("CONST n : INT := -1|LD a|TIMX 0 n", 3, "the preset `n` is negative"),
        (
            "LD a|TON t T#5s|OUT x|LD b|TON t T#5s|OUT y",
            5,
            "the TON `t` is called twice, in rungs 1 and 2",
        ),
        ("LD a|R_TRIG r|OUT x|LD b|R_TRIG r|OUT y", 5, "the R_TRIG `r` is called twice"),
        ("LD a|SET H0.00", 2, "nothing is retained"),
        ("LD P_Frist_Cycle|OUT x", 1, "no system flag that rulefab knows"),
        ("LD a|OUT P_Step", 2, "not Omron's system flag"),
        ("LD a|OUT time_ms", 2, "`time_ms` is named like the time column"),
        ("LD Time_s|OUT x", 1, "`Time_s` is named like the time column"),
    ] {
        has(&warnings(text), line, cause);
    }
    assert_eq!(warnings("LD a|SET x|LD b|RSET x|LD 0.00|AND x|OUT TR0|AND c|LD TR0|KEEP y"), "");
}

#[test]
fn what_is_meant_gets_no_warning() {
    for text in [
        "INPUT day time|LD day|AND time|OUT times",
        "INPUT P_Step, P_Start|LD P_Step|AND P_Start|OUT x",
        "LD a|TON t T#1s|OUT x|LD b|LD P_Off|TON EN t T#1s",
        "VAR d : TIME := T#-1s|LD a|MOVE T#1s => d|TON t d|OUT x",
    ] {
        assert_eq!(warnings(text), "", "{text}");
    }
}

#[test]
fn no_system_flag_of_cx_programmer_becomes_an_input() {
    let names = "P_GE P_NE P_LE P_ER P_CY P_GT P_EQ P_LT P_N P_OF P_UF P_AER P_1ms P_0_1ms P_Step \
        P_Cycle_Time_Error P_Low_Battery P_IO_Verify_Error P_Output_Off_Bit P_Max_Cycle_Time \
        P_Cycle_Time_Value P_CIO P_WR P_HR P_DM P_EM0 P_EMC A200.12 A401.08 A402.04 A500.15";
    let numbered = (0..=99).chain(105..=112).map(|number| format!("CF{number:03}"));
    for name in names.split(' ').map(String::from).chain(numbered) {
        for text in [format!("LD a|AND {name}|OUT x"), format!("LD a|MOV {name} D0")] {
            let error = listing(&text).expect_err(&text).to_string();
            has(&error, 2, &format!("`{name}` is a system flag that is not supported"));
        }
    }
}

#[test]
fn no_hint_changes_the_meaning() {
    let help = |mnemonic: &str| {
        let error = listing(&format!("LD a|{mnemonic} b")).unwrap_err().to_string();
        has(&error, 2, &format!("the instruction `{mnemonic}` is not supported"));
        error.split_once("help: ").map(|(_, help)| help.to_owned()).unwrap_or_default()
    };
    for (theirs, ours) in [
        ("ANI", "AND NOT"),
        ("ANDN", "AND NOT"),
        ("LDI", "LD NOT"),
        ("LDN", "LD NOT"),
        ("ORI", "OR NOT"),
        ("ANB", "AND LD"),
        ("LDP", "@LD"),
        ("RST", "RSET"),
        ("ADN", "AND"),
        ("ANDNT", "ANDNOT"),
    ] {
        assert!(help(theirs).contains(&format!("`{ours}`")), "{theirs}");
    }
    for other in
        "DIV MUL ANDI OUTI MOVL MOVB TIML TTIM TIMLX CNTW SETB SFTR CJPN MILH NAND NOR ANDL"
            .split(' ')
    {
        assert!(!help(other).contains('`'), "{other}");
    }
}

/// Its elements begin on line 2.
fn project(body: &str, after: &str) -> Result<Ladder, Error> {
    let variable = |name, kind| format!("<variable name='{name}'><type>{kind}</type></variable>");
    let variables =
        [("a", "<BOOL/>"), ("n", "<INT/>"), ("r", "<REAL/>"), ("t", "<derived name='TON'/>")];
    let variables = String::from_iter(variables.map(|(name, kind)| variable(name, kind)));
    let text = format!(
        "<project><pou name='p' pouType='program'><interface><localVars>{variables}</localVars></interface><body><LD><leftPowerRail localId='0'/>\n{}</LD></body></pou>{after}</project>",
        body.replace("<-", "<connectionPointIn><connection refLocalId='")
            .replace("->", "'/></connectionPointIn>")
    );
    Ladder::parse(Source::new("p.xml", text))
}

fn coil(id: u32, from: u32, name: &str) -> String {
    format!("<coil localId='{id}'><-{from}-><variable>{name}</variable></coil>\n")
}

fn block(id: u32, kind: &str, pins: &[(&str, u32)]) -> String {
    let pins = pins
        .iter()
        .map(|(pin, from)| format!("<variable formalParameter='{pin}'><-{from}-></variable>"));
    format!(
        "<block localId='{id}' typeName='{kind}' instanceName='t'><inputVariables>{}</inputVariables></block>\n",
        String::from_iter(pins)
    )
}

#[test]
fn all_that_a_project_cannot_do_is_refused_at_once() {
    let value = |id, text| {
        format!("<inVariable localId='{id}'><expression>{text}</expression></inVariable>")
    };
    let body = [
        block(1, "MUL", &[("EN", 0)]) + &coil(2, 1, "a"),
        coil(3, 0, "b") + &coil(4, 0, "n") + &coil(5, 0, "r") + &coil(6, 0, "t.Q"),
        value(7, "n + 1") + &coil(8, 7, "a") + &value(9, "1.5") + &coil(10, 9, "a"),
        value(11, "n")
            + &block(12, "TON", &[("PT", 11)])
            + &block(13, "CTU", &[("CU", 0)])
            + &block(14, "TON", &[("START", 0)]),
        "<return localId='15'><-0-></return>\n<jump localId='16' label='away'><-0-></jump>".into(),
    ];
    let error = project(&body.concat(), "").unwrap_err().to_string();
    let causes = [
        (1, "`r` has the type REAL, which is not supported"),
        (2, "the block `MUL` is not supported"),
        (4, "`b` is not declared"),
        (5, "`n` is of the type INT, not a BOOL"),
        (7, "`t.Q` cannot be written"),
        (8, "the expression `n + 1` is not supported"),
        (9, "`1.5` is not a BOOL, a TIME or a 16-bit integer"),
        (10, "this needs a TIME, and is wired to an integer"),
        (11, "`t` is not declared as a CTU"),
        (12, "TON has no input `START`"),
        (13, "the element `return` is not supported"),
        (14, "no label `away` follows"),
    ];
    for (line, cause) in causes {
        has(&error, line, cause);
    }
    assert_eq!(error.matches("error: ").count(), causes.len(), "{error}");
}

#[test]
fn warnings_of_a_project() {
    let preset = "<inVariable localId='1'><expression>T#-1s</expression></inVariable>";
    let calls = block(2, "TON", &[("IN", 0), ("PT", 1)]) + &block(3, "TON", &[("IN", 0)]);
    let retained = "<globalVars retain='true'><variable name='trip'><type><BOOL/></type></variable></globalVars>";
    let ladder = project(&format!("{preset}{calls}{}", coil(4, 0, "trip")), retained).unwrap();
    let warnings = Project::lone(ladder.into()).warnings().join("\n");
    has(&warnings, 2, "the preset `T#-1s` is negative");
    has(&warnings, 3, "the TON `t` is called twice");
    has(&warnings, 5, "`trip` is marked `retain`, but nothing is retained");
}

#[test]
fn a_project_needs_one_ladder_and_a_period() {
    let task =
        |attributes, unit| format!("<task {attributes}><pouInstance typeName='{unit}'/></task>");
    let text = "<pou name='s' pouType='program'><body><ST/></body></pou>";
    for (after, cause) in [
        (task("interval='soon'", "p"), "`soon` is not an interval"),
        (task("single='go'", "p"), "a task that an event starts"),
        (task("", "p") + &task("", "p"), "a second program, `p`"),
        (task("", "s") + text, "written in ST"),
        ("<open>".into(), "not well-formed XML"),
    ] {
        has(&project("", &after).unwrap_err().to_string(), 2, cause);
    }
    assert!(project("", &(task("interval='PT0.02S'", "p") + text)).is_ok());
    let entities = "<!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>";
    has(&Ladder::parse(Source::new("p.xml", entities)).unwrap_err().to_string(), 1, "DTD");
}

fn link(left: &str, right: &str, more: &str) -> Result<Project, Error> {
    let file = format!(
        "version = 1\ncontrollers = [{{ name = 'l', machine = 1, program = 'l.lad' }},\n{{ name = 'r', machine = 2, program = 'r.lad' }}]\n{more}"
    );
    let read = |name: &str| {
        Ok(Source::new(name, if name == "l.lad" { left } else { right }.replace('|', "\n")))
    };
    Project::parse(Source::new("p.toml", file), &read)
}

#[test]
fn a_wrong_link() {
    for (left, right, more, line, cause) in [
        ("LD a|OUT r.x", "LD b|OUT x", "", 2, "`r.x` is written by the programs of both l and r"),
        ("LD a|OUT r.b", "LD b|OUT x", "", 2, "not an output of another ladder"),
        ("LD r.xx|OUT y", "LD b|OUT x", "", 1, "did you mean `r.x`?"),
        ("LD r.n|OUT y", "LD b|MOVE 1 => n", "", 1, "differ in width"),
        ("SCAN 1ms", "SCAN 2ms", "", 3, "give the project a `scan`"),
        ("", "", "scan = 'fast'", 4, "write a period such as 10ms"),
        ("LD a|OUT x", "", "flags = [{ when = 'l.a', set = 'r.F1' }]", 4, "not a coil of a ladder"),
        ("LD a|OUT x", "", "flags = [{ when = 'l.x', set = 'l.a' }]", 4, "`l.a` is not a flag"),
        ("LD a|OUT x", "", "flags = [{ when = 'l.x' }]", 4, "either `set` or `reset`"),
        (
            "LD a|OUT F1|OUT x",
            "",
            "flags = [{ when = 'l.x', set = 'r.F1' }]",
            2,
            "`l.F1` is a flag",
        ),
    ] {
        has(&link(left, right, more).expect_err(cause).to_string(), line, cause);
    }
}

#[test]
fn every_way_to_lock_out_across_programs_is_a_race() {
    let right = "LD b|ANDNOT l.x|OUT y";
    for left in [
        "LD a|ANDNOT r.y|OUT x",
        "LD a|ANDNOT r.y|OR x|ANDNOT stop|OUT x",
        "LD a|ANDNOT r.y|SET x|LD stop|RSET x",
        "LD a|LD r.y|KEEP x",
        "LD r.y|ORNOT a|OUTNOT x",
        "LD a|AND free|OUT x|LDNOT r.y|OUT free",
        "LD a|ANDNOT r.y|TIM 0 #5|LD T0|OUT x",
        "LDNOT r.y|IL|LD a|OUT x|ILC",
        "LDNOT r.y|JMP 1|LD a|OUT x|JME 1",
    ] {
        let error = link(left, right, "").expect_err(left).to_string();
        assert!(
            error.contains("race: `l.x` in rung") && error.contains("`r.y` in rung 1 of r.lad"),
            "{error}"
        );
    }
    let wires = "wires = [{ from = 'l.x', to = 'r.other' }, { from = 'r.copy', to = 'l.other' }]";
    let error =
        link("LD a|ANDNOT other|OUT x", "LD b|ANDNOT other|OUT y|OUT copy", wires).unwrap_err();
    has(&error.to_string(), 4, "`r.copy` in rung 1 of r.lad and `l.x`");
}

#[test]
fn a_handshake_or_a_priority_is_no_race() {
    for (left, right) in [
        ("LD a|ANDNOT r.y|OUT x", "LD l.x|OUT y"),
        ("LD a|ANDNOT r.y|OUT x", "LD b|OUT y"),
        ("LD a|ANDNOT r.y|OUT x", "LD b|ORNOT l.x|OUT y"),
        ("LD a|ANDNOT r.y|OUT x|LD r.b|ANDNOT x|OUT r.y", "INPUT b|OUTPUT y"),
    ] {
        assert_eq!(link(left, right, "").unwrap().warnings(), [""; 0]);
    }
}

#[test]
fn a_latch_that_borrows_the_rung_before_is_a_warning() {
    let warnings = |text| Project::lone(listing(text).unwrap().into()).warnings().concat();
    has(&warnings("LD a|OUT x|LD b|KEEP y"), 4, "the condition of an earlier output");
    assert_eq!(warnings("LD a|OUT TR0|AND b|LD TR0|AND c|KEEP y|KEEP z"), "");
}
