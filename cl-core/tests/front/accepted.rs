//! Other ways to write one system.

use cl_core::system::{Property, System};

use crate::NODE;

#[track_caller]
fn parse(items: &str) -> System {
    format!("{NODE}{items}").parse().unwrap()
}

#[test]
fn lists_may_end_in_a_comma() {
    assert_eq!(
        parse(
            "component M { states x, y,; final x,; } interaction J(N.p,);
             rule P<k,>(u,) <- exists v,. N@{a,}(u,) * P<k,>(v,);"
        ),
        parse(
            "component M { states x, y; final x; } interaction J(N.p);
             rule P<k>(u) <- exists v. N@a(u) * P<k>(v);"
        )
    );
}

#[test]
fn items_come_in_any_order() {
    let (check, rule) = ("prove p: P() never deadlock;", "rule P() <- exists x. N(x);");
    assert_eq!(parse(&format!("{rule}{check}")), format!("{check}{rule}{NODE}").parse().unwrap());
}

#[test]
fn repeated_moves_and_states_are_merged() {
    assert_eq!(
        parse("component M { states x; x -> x; x -> x; final x, x; } rule P(u) <- N@{a, b, a}(u);"),
        parse("component M { states x; x -> x; final x; } rule P(u) <- N(u);")
    );
}

#[test]
fn a_pattern_may_quantify_its_variables() {
    let check = |pattern| parse(&format!("prove p: emp never {pattern};"));
    assert_eq!(check("exists x, y. I(x, y) * emp"), check("I(x, y)"));
    assert_eq!(check("exists x. I(x, y)"), check("I(x, y)"));
}

#[test]
fn comments_may_stand_anywhere_and_hold_anything() {
    assert_eq!(
        parse(
            "//! (\n rule /** { */ P(x /// \"\n) <- /* /* ' */ ] */ N /*! ∃ */ (x) //// ←\n; /**/ /// ."
        ),
        parse("rule P(x) <- N(x);")
    );
}

#[test]
fn the_languages_keywords_are_names_too() {
    let system = parse(
        "component deadlock { states states, never; states -final-> never; }
         component exists { states emp; }
         rule emp(exists) <- exists(exists) * emp;
         rule never() <- exists exists, rule. emp(exists) * deadlock@states(rule);
         prove prove: never() never deadlock(never);
         prove r#never: never() never deadlock;",
    );
    assert!(matches!(system.check("prove").unwrap().property, Property::Pattern(_)));
    assert_eq!(system.check("never").unwrap().property, Property::Deadlock);
}

#[test]
fn types_flow_through_calls_in_both_directions() {
    let system = parse(
        "rule Lend(&x, &unused) <- emp; rule Own(x) <- N(x);
         rule Top() <- exists y. Own(y) * Lend(y, y); rule Idle(&z) <- emp;",
    );
    let typed = |rule: usize| system.rules()[rule].body.variables.iter().all(|v| v.ty.is_some());
    assert_eq!([0, 1, 2, 3].map(typed), [true, true, true, false]);
}

#[test]
fn doc_comments_are_kept() {
    let system = parse("/// One.\n///   Two.\nrule P() <- emp; /** Three. */ rule P() <- P();");
    assert_eq!(system.predicates()[0].doc, "One.\n  Two.\n\nThree.");
}

#[test]
fn a_condition_speaks_of_order_even_where_its_value_does_not_depend_on_it() {
    for (condition, uses_order) in [
        ("a < b || a >= b", true),
        ("a == b && !(a > b)", true),
        ("false && a <= b", true),
        ("if a.n == 0 { a < b || true } else { false }", true),
        ("a != b && a.n < b.n && ONE > a.n", false),
    ] {
        let spec = format!(
            "const ONE = 1; component C {{ var n: 0..=1; }}
             prove p: C(_) * C(_) never C(a) * C(b) if {condition};"
        );
        assert_eq!(System::parse(&spec).unwrap().uses_order(), uses_order, "{condition}");
    }
}
