//! One mistake gives one error, on the token that is wrong.

use cl_core::system::System;

const TABLE: &str = "
    component Fork { states free; free -take-> free; }
    component Guest { states up; up -go-> up; }
    component Host { states up; up -go-> up; }
    interaction Left(Guest.go, Fork.take); interaction Right(Guest.go, Fork.take);
    interaction Ask(Guest.go, Host.go);
    rule Seat(&l, &r, &h) <- exists p. Guest(p) * Left(p, l) * Right(p, r) * Ask(p, h);
    rule Wire(&g, &f) <- Left(g, f);
    rule Row(first, &last, &h) <- Fork(first) * Seat(first, last, h);
    rule Row(first, &last, &h) <- exists m. Fork(first) * Seat(first, m, h) * Row(m, last, h);
    rule Row(first, &last, &h) <- exists m, g. Fork(first) * Guest(g) * Wire(g, m) * Row(m, last, h);
    rule Table() <- exists e, f, b. Host(b) * Fork(e) * Seat(e, f, b) * Row(f, e, b);
    prove p: exists k, j, c. Host(c) * Fork(k) * Seat(k, j, c) * Row(j, k, c) never deadlock;
    prove q: Table() never Guest(x) * Fork(y) * Left(x, y);";

/// The only error, once each `right` is made `wrong`. It is within the first of those.
#[track_caller]
fn only_error(right: &str, wrong: &str) -> String {
    let text = TABLE.replace(right, wrong);
    let errors = System::parse(&text).unwrap_err();
    assert_eq!(errors.len(), 1, "{errors}");
    let (line, at) =
        (1..).zip(text.lines()).find_map(|(n, line)| Some((n, line.find(wrong)?))).unwrap();
    let columns = at + 1..=at + wrong.len();
    assert!(errors[0].line() == line && columns.contains(&errors[0].column()), "{errors}");
    errors[0].hint().unwrap().to_owned()
}

#[test]
fn a_missing_ampersand() {
    System::parse(TABLE).unwrap();
    for (right, wrong, name) in [
        ("Seat(&l, &r, &h)", "Seat(l, &r, &h)", "&l"),
        ("Seat(&l, &r, &h)", "Seat(&l, &r, h)", "&h"),
        ("Wire(&g, &f)", "Wire(&g, f)", "&f"),
        ("Row(first, &last, &h)", "Row(first, last, &h)", "&last"),
        ("Row(first, &last, &h)", "Row(first, &last, h)", "&h"),
    ] {
        assert!(only_error(right, wrong).contains(name));
    }
    let first_head = TABLE.replacen("&last", "last", 1);
    assert_eq!(System::parse(&first_head).unwrap_err().len(), 1);
}

#[test]
fn two_swapped_arguments() {
    for (right, wrong) in [
        ("Left(p, l)", "Left(l, p)"),
        ("Ask(p, h)", "Ask(h, p)"),
        ("Left(x, y)", "Left(y, x)"),
        ("Seat(first, last, h)", "Seat(first, h, last)"),
        ("Seat(first, m, h)", "Seat(h, m, first)"),
        ("Seat(e, f, b)", "Seat(e, b, f)"),
        ("Row(f, e, b)", "Row(e, f, b)"),
        ("Row(f, e, b)", "Row(b, e, f)"),
        ("Row(j, k, c)", "Row(j, c, k)"),
        ("Wire(g, m) * Row(m, last, h)", "Wire(g, m) * Row(last, m, h)"),
    ] {
        assert!(only_error(right, wrong).contains("swapped"), "{wrong}");
    }
}

#[test]
fn one_wrong_name() {
    only_error("Guest(p)", "Host(p)");
    assert!(only_error("Host(b) * Fork(e)", "Host(b) * Fork(b)").contains("`e`"));
}

#[test]
fn two_mistakes_are_two_errors() {
    let text = TABLE.replace("Left(p, l)", "Left(l, p)").replace("Seat(e, f, b)", "Seat(e, b, f)");
    assert_eq!(System::parse(&text).unwrap_err().len(), 2);
}

#[test]
fn a_universal_quantifier_is_pointed_to_repeat_and_all() {
    for quantifier in ["forall x.", "forall x, y.", "all x.", "for x in", "∀ x."] {
        for check in ["Q Fork(x) never deadlock", "Table() never Q Fork(x)"] {
            let text = format!("{TABLE} prove r: {};", check.replace('Q', quantifier));
            let errors = System::parse(&text).unwrap_err();
            let hint = errors[0].hint().unwrap_or_default();
            assert!(
                errors.len() == 1 && hint.contains("`repeat") && hint.contains("`all"),
                "{errors}"
            );
        }
    }
}

#[test]
fn a_move_that_is_meant_to_take_a_value_or_to_stay_is_told_how() {
    for (written, hint) in
        [("a -p(received)-> b;", "`received: 0..=3`"), ("{a, b} -p-> _;", "a move for each")]
    {
        let errors =
            System::parse(&format!("component C {{ states a, b; {written} }}")).unwrap_err();
        assert!(errors.len() == 1 && errors[0].hint().unwrap().contains(hint), "{errors}");
    }
}
