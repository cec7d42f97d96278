//! What each element of PLCopen XML does, scan by scan, on the hardware and after conversion.

mod export;

use rulefab_lang::Time;
use rulefab_lang::ladder::Scan;

use crate::common;
use crate::common::ladders::{gives, lone, xml};

/// With `|` between its elements. Elements 91, 92 and 93 are contacts on `a`, `b` and `c`.
#[track_caller]
fn check(declarations: &str, body: &str, given: &str, expected: &str) {
    let contacts = "91 contact a =0 y:900|92 contact b =0 y:900|93 contact c =0 y:900";
    let body = format!("{body}|{contacts}").replace('|', "\n");
    gives(&xml(&format!("a,b,c,w,x,y,z {declarations}"), &body), given, expected);
}

const ALL_OF_TWO: &str = "a 0101\n b 0011";

#[test]
fn an_edge_contact_follows_its_variable_without_power_too() {
    check(
        "",
        "1 contact a edge:rising =92|2 coil x =1|3 contact a edge:falling =92|4 coil y =3|5 contact a negated:true =0|6 coil z =5",
        "a 1011010\n b 1101111",
        "x 1000010\n y 0100101\n z 0100101",
    );
}

#[test]
fn every_kind_of_coil_passes_power_on() {
    check(
        "v",
        "1 coil w negated:true =91|2 coil x edge:rising =1|3 coil y edge:falling =2|4 coil z storage:set =3|5 coil z storage:reset =92|6 coil v =4",
        "a 011001\n b 000011",
        "w 100110\n x 010001\n y 000100\n z 011100\n v 011001",
    );
}

#[test]
fn rungs_run_from_the_top_whatever_the_order_of_the_file() {
    check(
        "",
        "1 contact x =0 y:50|2 coil y =1 y:50|3 contact a =0 y:10|4 coil x =3 y:70|5 contact x =0 y:5|6 coil z =5 y:99",
        "a 0100",
        "y 0100\n z 0010",
    );
}

#[test]
fn a_contact_is_read_once_and_when_the_first_coil_needs_it() {
    check(
        "",
        "1 contact x negated:true =0|2 coil x =1|3 coil y =1|4 contact x =1|5 coil z =4",
        "none 0000",
        "x 1010\n y 1010\n z 1010",
    );
}

#[test]
fn a_bridge_conducts_from_left_to_right() {
    check(
        "",
        "1 contact c =91|2 contact c negated:true =91|3 contact b =1,92|4 coil x =2,3",
        "a 01010101\n b 00110011\n c 00001111",
        "x 01110011",
    );
}

#[test]
fn timers_and_their_elapsed_times() {
    check(
        "on:TON off:TOF pulse:TP delay:TIME=T#0.02s e,f,g:TIME",
        "1 inVariable delay|2 TON on IN=91 PT=1|3 coil x =2.Q|4 outVariable e =2.ET|5 TOF off IN=91 PT=1|6 coil y =5.Q|\
        7 outVariable f =5.ET|8 TP pulse IN=91 PT=1|9 coil z =8|10 outVariable g =8.ET",
        "a 01111000010100",
        "x 00011000000000\n e 0 0 10 20 20 0 0 0 0 0 0 0 0 0\n\
        y 01111110011111\n f 0 0 0 0 0 0 10 20 20 0 0 0 0 10\n\
        z 01100000011000\n g 0 0 10 20 20 0 0 0 0 0 10 20 0 0",
    );
}

#[test]
fn a_timer_without_a_preset_ends_in_the_next_scan() {
    check(
        "on:TON off:TOF pulse:TP",
        "1 TON on IN=91|2 coil x =1|3 TOF off IN=91|4 coil y =3|5 TP pulse IN=91|6 coil z =5",
        "a 11000",
        "x 01000\n y 11100\n z 10000",
    );
}

#[test]
fn a_block_whose_en_is_off_keeps_its_outputs_while_time_passes() {
    check(
        "on:TON",
        "1 inVariable T#20ms|2 TON on EN=92 IN=91 PT=1|3 coil x =2.Q|4 coil y =2.ENO|5 contact on.Q =0|6 coil z =5",
        "a 111100\n b 100101",
        "x 000110\n y 100101\n z 000110",
    );
}

#[test]
fn counters_count_past_their_preset_and_stop_at_zero() {
    check(
        "up:CTU down:CTD n,m:INT",
        "1 inVariable 2|2 CTU up ^CU=91 RESET=92 PV=1|3 coil x =2.Q|4 outVariable n =2.CV|5 CTD down CD=91 LD=93 PV=1|6 coil y =5|7 outVariable m =5.CV",
        "a 101010101\n b 000000100\n c 010000000",
        "x 001111000\n n 1 1 2 2 3 3 0 0 1\n y 100011111\n m 0 2 1 1 0 0 0 0 0",
    );
}

#[test]
fn an_up_and_down_counter_ignores_two_pulses_at_once() {
    check(
        "both:CTUD n:INT r,l",
        "1 inVariable 32767|7 inVariable r|8 inVariable l|2 CTUD both CU=91 CD=92 R=7 LD=8 PV=1|3 coil x =2.QU|4 coil y =2.QD|5 outVariable n =2.CV",
        "a 10100010\n b 00101000\n l 00000101\n r 00000001",
        "n 1 1 1 1 0 32767 32767 0\n x 00000110\n y 00001001",
    );
}

#[test]
fn triggers_fire_in_the_first_scan() {
    check(
        "r:R_TRIG f:F_TRIG",
        "1 R_TRIG r CLK=91|2 coil x =1|3 F_TRIG f CLK=92|4 coil y =3",
        "a 11010\n b 00100",
        "x 10010\n y 10010",
    );
}

#[test]
fn one_latch_prefers_set_and_the_other_reset() {
    check(
        "s:SR r:RS",
        "1 SR s S1=91 R=92|2 coil x =1.Q1|3 RS r SET=91 RESET1=92|4 coil y =3",
        "a 10110\n b 00101",
        "x 11110\n y 11010",
    );
}

#[test]
fn gates_and_comparisons_take_bools() {
    check(
        "u,v",
        "1 AND IN1=91 !IN2=92|2 coil w =1|3 OR IN1=91 IN2=92|4 coil x =3|5 XOR IN1=91 IN2=92 IN3=0|6 coil y =5|\
        7 NOT IN=91|8 outVariable z =7|9 GE IN1=91 IN2=92|10 coil u =9|11 MOVE EN=91 IN=92|12 outVariable v =11.OUT",
        ALL_OF_TWO,
        "w 0100\n x 0111\n y 1001\n z 1010\n u 1101\n v 0001",
    );
}

#[test]
fn comparisons_know_signs_and_times() {
    let body = ["EQ", "NE", "LT", "LE", "GT", "GE"].iter().zip(1..).map(|(comparison, id)| {
        format!("{id} {comparison} IN1=50 IN2=51|1{id} coil is_{comparison} ={id}|")
    });
    check(
        "n:INT m:UINT t:TIME@%ID0 is_EQ,is_NE,is_LT,is_LE,is_GT,is_GE",
        &(String::from_iter(body)
            + "50 inVariable n|51 inVariable m|52 inVariable t|53 inVariable T#1h|54 inVariable -5|\
        20 GT IN1=52 IN2=53|21 coil x =20|22 LT EN=91 IN1=54 IN2=50 IN3=51|23 coil y =22"),
        "n -1 5 7 -32768\n m 65535 5 6 32768\n t 3600000 3600001 0 -1\n a 1111",
        "is_EQ 0100\n is_NE 1011\n is_LT 1001\n is_LE 1101\n is_GT 0010\n is_GE 0110\n x 0100\n y 1000",
    );
}

#[test]
fn a_function_whose_en_is_off_leaves_its_variable() {
    check(
        "n:INT=10 m,k:INT t:TIME=T#1s",
        "1 inVariable n|2 inVariable 3|3 ADD EN=91 IN1=1 IN2=2 IN3=2|4 outVariable n =3|5 SUB IN1=2 IN2=3|6 outVariable m =5|\
        7 MOVE EN=92 IN=2|8 outVariable k =7|9 coil x =7.ENO|10 inVariable t|11 inVariable TIME#1m_30s|12 ADD EN=91 IN1=10 IN2=11|13 outVariable t =12",
        ALL_OF_TWO,
        "n 10 16 16 22\n m 3 -13 3 -19\n k 0 0 3 3\n x 0011\n t 1000 91000 91000 181000",
    );
}

#[test]
fn a_result_is_written_when_its_variable_has_its_turn() {
    check(
        "n:INT",
        "1 inVariable n|2 inVariable 1|3 ADD IN1=1 IN2=2|4 GE EN=3.ENO IN1=1 IN2=2|5 coil x =4|6 outVariable n =3",
        "none 000",
        "x 011\n n 1 2 3",
    );
}

#[test]
fn gates_take_words() {
    check(
        "n,p,q,r,s:WORD i,j:INT",
        "1 inVariable n|2 inVariable 16#0F0F|3 AND IN1=1 IN2=2|4 outVariable p =3|5 OR IN1=1 IN2=2|6 outVariable q =5|\
        7 XOR IN1=1 IN2=2|8 outVariable r =7|9 NOT IN=1|10 outVariable s =9|11 inVariable i|12 NOT IN=11|13 outVariable j =12",
        "n 255 65535\n i 0 -8",
        "p 15 3855\n q 4095 65535\n r 4080 61680\n s 65280 0\n j -1 7",
    );
}

#[test]
fn a_wire_that_loops_back_carries_the_last_scan() {
    check("", "1 contact b negated:true =91,1|2 coil x =1", "a 01000\n b 00010", "x 01100");
}

#[test]
fn a_jump_skips_to_its_label() {
    check(
        "",
        "1 contact a =0|2 jump label:over =1|3 contact b =0|4 coil x =3|5 label label:over|6 contact b =0|7 coil y =6",
        "a 0110\n b 1010",
        "x 1110\n y 1010",
    );
}

#[test]
fn a_preset_keeps_its_value_unless_the_trace_has_it() {
    let body = "1 inVariable delay|2 TON on IN=0 PT=1|3 coil x =2";
    check("on:TON delay:TIME=T#30ms", body, "none 0000", "x 0001");
    check("on:TON delay:TIME=T#30ms", body, "delay 30 30 15 15", "x 0011");
}

#[test]
fn leftovers_do_not_stop_a_program() {
    check(
        "r:REAL odd:PID",
        "1 coil x =91,77|2 coil y|3 contact r|4 MUL|5 PID odd|6 inVariable nothing|7 contact b =91",
        "a 010",
        "x 010",
    );
}

#[test]
fn a_codesys_export_runs_in_the_order_of_the_file() {
    let at = "<position x='0' y='0'/>";
    let wire =
        |id| format!("<connectionPointIn><connection refLocalId='{id}'/></connectionPointIn>");
    let text = format!(
        "<project xmlns='http://www.plcopen.org/xml/tc6_0200'><addData><data><globalVars name='GVL'>
        <variable name='n'><type><WORD/></type></variable></globalVars></data><data><pou name='PLC_PRG' pouType='program'>
        <interface><localVars><variable name='c'><type><derived name='Standard.CTU'/></type></variable></localVars></interface>
        <body><LD><leftPowerRail localId='0'>{at}</leftPowerRail>
        <vendorElement localId='1'>{at}<alternativeText><xhtml>Counting</xhtml></alternativeText></vendorElement>
        <contact localId='2' edge='none'>{at}{}<variable>%IX0.1</variable></contact>
        <block localId='9' typeName='CTU' instanceName='c'>{at}<inputVariables>
        <variable formalParameter='CU'>{}</variable><variable formalParameter='RESET'><connectionPointIn/></variable>
        <variable formalParameter='PV'><connectionPointIn><expression>2</expression></connectionPointIn></variable></inputVariables>
        <outputVariables><variable formalParameter='CV'><connectionPointOut><expression>GVL.n</expression></connectionPointOut></variable>
        </outputVariables></block>
        <contact localId='3'>{at}{}<variable>C.q</variable></contact>
        <coil localId='4' storage='none'>{at}{}<variable>%Q0.0</variable></coil>
        </LD></body></pou></data></addData></project>",
        wire(0), wire(2), wire(0), wire(3)
    );
    gives(&text, "%IX0.1 1010", "n 1 1 2 2\n %Q0.0 0011");
    assert_eq!(lone(&text).scan, Scan::Every(Time(20_000_000)));
    assert_eq!(common::ladders::parse(&text).rungs[0].comment, "Counting");
}

#[test]
fn what_editors_may_read_in_two_ways_is_refused() {
    for (body, cause) in [
        ("1 contact a =0\n1 contact b =0\n2 coil x =1", "the localId 1 too"),
        ("1 contact a negated:true edge:rising =0\n2 coil x =1", "negated and rising together"),
        ("1 coil x negated:true storage:set =0", "negated and set together"),
        ("1 coil x storage:Set =0", "the storage `Set`"),
        ("1 continuation name:n\n2 coil x =1", "no connector"),
    ] {
        let text = crate::common::ladders::xml("a b x", body);
        crate::common::Sandbox::with(&[("p.xml", &text)])
            .run(&["check", "p.xml"])
            .fails(1, &[cause, "p.xml:"]);
    }
}
