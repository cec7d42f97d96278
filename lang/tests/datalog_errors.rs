//! Every refusal names its cause and its line.

use rulefab_lang::Source;
use rulefab_lang::rules::datalog;

const DECLARATIONS: &str = ".decl a, b(x: number) .decl s(x: symbol)\n";

/// Each text is line 2 of a program.
fn refuses(cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        let error = datalog::parse(Source::new("p.dl", format!("{DECLARATIONS}{text}\n")))
            .expect_err(text)
            .to_string();
        assert!(error.contains(cause) && error.contains("p.dl:2:"), "{text}\n{error}");
    }
}

#[test]
fn syntax_errors() {
    refuses(&[
        ("a(1)", "unexpected end of file"),
        ("a(1) :- b(x) b(y).", "unexpected `b`"),
        ("a(x) :- b(x), x < .", "expected a value"),
        (".decl c(x number)", "expected `:`"),
        ("s(\"open).", "no closing `\"`"),
        ("/* open", "no closing `*/`"),
        ("a(1) ← b(1).", "unexpected `←`"),
        ("a(2147483648).", "out of range"),
        ("a(1 - 2147483648).", "out of range"),
        ("a(12x).", "not a whole number"),
    ]);
}

#[test]
fn unbound_variables() {
    refuses(&[
        ("a(x) :- b(y).", "`x` is unbound"),
        ("a(1) :- !b(x).", "`x` is unbound"),
        ("a(x) :- b(x), y < x.", "`y` is unbound"),
        ("a(x) :- b(x + 1).", "`x` is unbound"),
        ("a(x) :- x = y.", "is unbound"),
        ("a(x) :- b(x); b(y).", "`x` is unbound"),
        ("a(x) :- n = count : b(x), n > 0.", "`x` is unbound"),
        ("a(sum y : b(x)).", "`y` is unbound"),
        ("a(_) :- b(1).", "cannot hold `_`"),
        ("a(1) :- _ < 2.", "`_` has no value"),
    ]);
}

#[test]
fn recursion_without_a_single_meaning() {
    refuses(&[
        ("a(1) :- !a(2).", "negation through recursion"),
        ("a(x) :- b(x), !b(x + 1).\nb(x) :- a(x).", "negation through recursion: `b` depends"),
        ("a(n) :- n = count : a(_).", "aggregation through recursion"),
    ]);
}

#[test]
fn names_and_kinds() {
    refuses(&[
        ("a(x) :- bb(x).", "did you mean `b`?"),
        (".output c", "`c` is not declared"),
        ("a(1, 2).", "takes 1 values, not 2"),
        (".decl a(y: number)", "declared twice"),
        (".decl c(x: Thing)", "`Thing` is not declared"),
        (".type A = B .type B = A", "in a circle"),
        (".type A = number | symbol", "mixes numbers and symbols"),
        ("a(x) :- s(x).", "`x` is a symbol, but a number"),
        ("s(1).", "`1` is a number, but a symbol"),
        ("a(1) :- s(x), x + 1 > 2.", "`x` is a symbol"),
        (".output a .output b(filename=\"a.csv\")", "two outputs write a.csv"),
    ]);
}

#[test]
fn the_rest_of_souffle_is_refused_by_name() {
    refuses(&[
        ("a(x / 2) :- b(x).", "division"),
        ("a(x % 2) :- b(x).", "remainder"),
        ("a(x ^ 2) :- b(x).", "operator `^`"),
        ("a(x band 2) :- b(x).", "operator `band`"),
        ("a(1.5).", "floating-point"),
        ("a(1u).", "unsigned number"),
        ("a($).", "counter"),
        ("a(strlen(x)) :- s(x).", "functor `strlen`"),
        ("a(max(1, 2)).", "as a functor"),
        ("a(@f(1)).", "functor `@f`"),
        ("a(mean x : b(x)).", "`mean`"),
        ("a(count : { b(1); b(2) }).", "disjunction inside an aggregate"),
        ("a(x) <= a(y) :- x < y.", "subsumption"),
        (".decl c(x: float)", "type `float`"),
        (".type U <: unsigned", "type `unsigned`"),
        (".type R = [x: number]", "record"),
        (".type T = Leaf {} | Node {x: number}", "algebraic data type"),
        (".decl c(x: number, y: number) eqrel", "`eqrel`"),
        (".decl c(x: number) choice-domain x", "`choice-domain`"),
        (".comp C {}", "component"),
        (".printsize a", "`.printsize`"),
        (".functor f(x: number): number", "`.functor`"),
        ("#include \"other.dl\"", "`#include`"),
        (".input a(IO=sqlite)", "`IO=sqlite`"),
        (".output a(headers=true)", "option `headers`"),
    ]);
}

#[test]
fn what_would_exhaust_the_stack_or_memory_is_refused() {
    refuses(&[
        (&format!("a({}1{}).", "(".repeat(5000), ")".repeat(5000)), "nest more than"),
        (&format!("a({}1).", "1 + ".repeat(5000)), "operators"),
        (&format!("a(1) :- {}b(0).", "(b(1); b(2)), ".repeat(30)), "alternatives"),
    ]);
}
