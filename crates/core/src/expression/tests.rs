use super::*;
use crate::lanes::Packed;
use crate::testing::assert_close;

const OF_X: Subject = Subject { parameter_name: "", variables: &[Variable { name: "x", symbol: "x", meaning: "any" }] };

fn compiled(text: &str) -> Result<Program, String> {
    let mut own = values(["a"], [2.5]);
    OF_X.follow(text, &mut own);
    OF_X.compile(text, &own)
}

#[test]
fn values_and_derivatives_are_those_of_the_same_formula_in_rust() {
    type Formula = fn(f64) -> f64;
    let cases: [(&str, Formula); 12] = [
        ("-x^2", |x| -(x * x)),
        ("2^-x*3", |x| 3.0 * 2_f64.powf(-x)),
        ("2 ^ x ** 2", |x| 2_f64.powf(x * x)),
        ("1 - x - 2 - -x*x/4/2", |x| -1.0 - x + x * x / 8.0),
        ("(x - 1)^3 + (x - 2)^-2 + x^0 + x^1", |x| (x - 1.0).powi(3) + (x - 2.0).powi(-2) + 1.0 + x),
        (" a*x^(1/a) + sqrt (x) ", |x| 2.5 * x.powf(0.4) + x.sqrt()),
        ("exp(-a*x)*ln(1e1 + x)/.5", |x| 2.0 * (-2.5 * x).exp() * (10.0 + x).ln()),
        ("min(x*x, 0.5, a) + max(1 - x, x^3) + abs(x - 0.5)", |x| {
            (x * x).min(0.5) + (1.0 - x).max(x.powi(3)) + (x - 0.5).abs()
        }),
        ("sin(pi*x) + cos(2*x)·tan(x)", |x| (std::f64::consts::PI * x).sin() + (2.0 * x).cos() * x.tan()),
        ("asin(x)*acos(x) − atan(3*x)/tanh(x)", |x| x.asin() * x.acos() - (3.0 * x).atan() / x.tanh()),
        ("x^x", |x| x.powf(x)),
        ("+3*(2*(x + 1) - 4)*x", |x| 6.0 * x * x - 6.0 * x),
    ];
    for (text, formula) in cases {
        let program = compiled(text).unwrap_or_else(|fault| panic!("{text}: {fault}"));
        for x in [0.2, 0.45, 0.8] {
            let [before, at, after] = [x - 1e-4, x, x + 1e-4].map(formula);
            let expected = [at, (after - before) / 2e-4, (after - 2.0 * at + before) / 1e-8];
            let in_lanes = program.with_derivatives(&[Packed([x; 4])]).map(|packed| packed.0[3]);
            for found in [program.with_derivatives(&[x]), in_lanes] {
                found.into_iter().zip(expected).for_each(|(found, expected)| assert_close(found, expected, 1e-4));
            }
            assert_close(program.value(&[x]), at, 1e-12);
        }
    }
}

#[test]
fn a_fault_is_named_with_its_fix() {
    let (deep, long) = (format!("{}x{}", "x*x+(".repeat(14), ")".repeat(14)), "(".repeat(100_000));
    for (text, words) in [
        ("", "empty"),
        ("2 x", "after `2`. Write each product with *"),
        ("2(x + 1)", "product"),
        ("a(x + 1)", "no function `a`"),
        ("(1 - x", "opens 1 brackets and closes 0"),
        ("g = x", "to the right of ="),
        ("0,5*x", "decimal point"),
        ("exp(0,5)", "decimal point"),
        ("x²", "after `x`"),
        ("x +", "ends too soon"),
        ("log(x)", "either base"),
        ("max(x)", "two values"),
        (&deep, "levels deep"),
        (&long, "longer than"),
    ] {
        let fault = compiled(text).unwrap_err();
        assert!(fault.contains(words), "{text}: {fault}");
    }
    let with = |text, name| OF_X.compile(text, &values([name], [1.0])).unwrap_err();
    assert!(with("b*x", "a").contains("`b` has no value") && with("x", "a").contains("does not use"));
    assert!(with("x", "x").contains("another name"));
    assert_eq!(compiled(&format!("{}x{}", "(".repeat(249), ")".repeat(249))).unwrap().value(&[3.0]), 3.0);
}

#[test]
fn markup_has_the_brackets_that_are_needed() {
    assert_eq!(OF_X.markup("((1-x))^2/(1+a*x)"), r"\frac{(1 − x)^{2}}{1 + \term{a}{a} x}");
    assert_eq!(OF_X.markup("1-(x-2)*3-(x+exp(-2*x))"), "1 − (x − 2) · 3 − (x + exp(−2 x))");
}

proptest::proptest! {
    #[test]
    fn any_text_is_read_or_refused(text in r"([-+*/^(),. ]|x|a|é|1e|2|exp\(|min\(){0,30}") {
        let is_explained = |fault: String| fault.contains(' ');
        let outcome = compiled(&text).map(|program| program.with_derivatives(&[0.5]));
        proptest::prop_assert!(outcome.err().is_none_or(is_explained) && !OF_X.markup(&text).is_empty());
    }
}
