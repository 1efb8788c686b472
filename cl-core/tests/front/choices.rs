//! Ranged constants: their choices, and the tables of each.

use cl_core::diagnostic::ErrorKind;
use cl_core::grammar::{Grammar, GrammarError};
use cl_core::system::symbolic::Choice;
use cl_core::system::{Chosen, NoTables, System};
use cl_testkit::{Rng, corpus};

const LAMPS: &str = "const A = 1; const B = 1; const C = 1; const SUM = A + B;
    component Lamp { states off, on; off -> on; }";

fn with(settings: &str, sentence: &str) -> Result<System, ErrorKind> {
    let text = format!("{LAMPS} prove p with {settings}: {sentence} never deadlock;");
    System::parse(&text).map_err(|errors| errors[0].kind())
}

fn first_choices(system: &System, count: usize) -> Vec<Vec<i64>> {
    let choices = system.symbolic().checks[0].choices().take(count);
    choices.map(|choice| choice.unwrap().values).collect()
}

fn choose(system: &System, values: &[i64]) -> Result<Chosen, NoTables> {
    let check = &system.symbolic().checks[0];
    system.choose(check, &check.choice(values).unwrap(), &mut |_| true)
}

/// The values of the constants in the tables of the first check.
fn least(system: &System) -> Vec<i64> {
    let tables = system.for_check(&system.checks()[0]);
    tables.constants().iter().map(|constant| constant.value).collect()
}

/// A bound, with its value for the constants `A` and `B`.
type Bound = (&'static str, fn(i64, i64) -> i64);

const BOUNDS: [Bound; 10] = [
    ("0", |_, _| 0),
    ("-2", |_, _| -2),
    ("3", |_, _| 3),
    ("A", |a, _| a),
    ("2 * A + 1", |a, _| 2 * a + 1),
    ("5 - A", |a, _| 5 - a),
    ("SUM", |a, b| a + b),
    ("max(1, A - B)", |a, b| (a - b).max(1)),
    ("(A + 1) / 2 + B % 2", |a, b| (a + 1) / 2 + b % 2),
    ("if A < 3 { 7 } else { B }", |a, b| if a < 3 { 7 } else { b }),
];

#[test]
fn every_choice_comes_once_by_increasing_sum() {
    const MOST: i64 = 12;
    let (mut rng, mut compared) = (Rng::new(0), 0);
    for _ in 0..200 {
        let ranges =
            [(); 3].map(|()| (rng.pick(&BOUNDS), rng.chance(50).then(|| rng.pick(&BOUNDS))));
        let items = ["A", "B", "C"].iter().zip(&ranges).map(|(name, (low, high))| match high {
            Some(high) => format!("{name} = {}..={}", low.0, high.0),
            None => format!("{name} = {}..", low.0),
        });
        let settings = Vec::from_iter(items).join(", ");
        // A bound sees the declared value, 1, of each constant that has not been set yet.
        let is_choice = |values: &Vec<i64>| {
            let seen = [(1, 1), (values[0], 1), (values[0], values[1])];
            ranges.iter().zip(seen).zip(values).all(|(((low, high), (a, b)), &value)| {
                low.1(a, b) <= value && high.is_none_or(|high| value <= high.1(a, b))
            })
        };
        let all = (0..=MOST).flat_map(|a| {
            (0..=MOST - a).flat_map(move |b| (0..=MOST - a - b).map(move |c| vec![a, b, c]))
        });
        let mut wanted = Vec::from_iter(all.clone().filter(is_choice));
        wanted.sort_by_key(|values| values.iter().sum::<i64>());
        if wanted.is_empty() {
            continue;
        }
        let system = with(&settings, "Lamp(_)").unwrap();
        let check = &system.symbolic().checks[0];
        assert_eq!(first_choices(&system, wanted.len()), wanted, "{settings}");
        for values in all.step_by(17) {
            assert_eq!(
                check.choice(&values).is_some(),
                is_choice(&values),
                "{settings}: {values:?}"
            );
        }
        compared += 1;
    }
    assert!(compared > 100, "{compared}");
}

#[test]
fn choices_end_only_when_there_are_no_more() {
    let finite = with("A = 0.., B = 1..=2 - A", "Lamp(_)").unwrap();
    assert_eq!(first_choices(&finite, 9), [[0, 1], [0, 2], [1, 1]]);
    for endless in ["A = 0.., B = A..=max(A - 1, 0)", "A = 0.., B = 0..=0 / (1 - A)"] {
        let system = with(endless, "Lamp(_)").unwrap();
        let all = Vec::from_iter(system.symbolic().checks[0].choices());
        assert!(matches!(&all[..], [Ok(_), Err(_)]), "{endless}: {all:?}");
    }
    let far = with("A = 0.., B = 4000000000..", "Lamp(_)").unwrap();
    assert_eq!(first_choices(&far, 2), [[0, 4_000_000_000], [0, 4_000_000_001]]);
}

#[test]
fn a_range_that_passes_the_largest_constant_ends_in_an_error() {
    const MOST: i64 = i64::MAX;
    for (end, is_cut_off) in [("", true), ("=MOST + A", true), ("=MOST", false)] {
        let settings = format!("A = 1..=1, C = MOST - 1..{end}").replace("MOST", &MOST.to_string());
        let system = with(&settings, "Lamp(_)").unwrap();
        let rest = Vec::from_iter(system.symbolic().checks[0].choices().skip(2));
        assert_eq!(first_choices(&system, 2), [[1, MOST - 1], [1, MOST]]);
        assert!(rest.len() == usize::from(is_cut_off) && rest.iter().all(Result::is_err), "{end}");
    }
}

#[test]
fn a_repeat_loses_no_choice_in_which_a_constant_of_the_head_is_negative() {
    let system = System::parse(&format!(
        "{LAMPS} const LESS = A - 1; rule One<k>() <- Lamp(_);
         rule Row<LESS + 1>() <- repeat 1 {{ One<LESS - 1>() }};
         prove p with A = 0..=1: Row<A>() never deadlock;"
    ));
    assert_eq!(least(&system.unwrap())[0], 0);
}

#[test]
fn items_are_read_from_left_to_right() {
    let system = with("C = SUM, A = 3.., B = SUM + 1..", "Lamp(_)").unwrap();
    assert_eq!(least(&system), [3, 5, 2, 8]);
    let values = choose(&system, &[10, 20]).unwrap().system.constants().to_vec();
    assert!(values.iter().map(|constant| constant.value).eq([10, 20, 2, 30]));
}

#[test]
fn a_choice_that_derives_nothing_is_passed_over() {
    let system = with("A = 0..", "repeat A - 3 { Lamp(_) }").unwrap();
    assert_eq!(least(&system)[0], 3);
    assert_eq!(choose(&system, &[2]).unwrap_err(), NoTables::NoInstance);

    // Only a rule that the sentence needs can make it derive nothing.
    let rules = "rule Few() <- repeat 2 - A { Lamp(_) }; rule From<k + 2>() <- Lamp(_);
        component Gauge { var n: 0..=2 * A - 2; }";
    let check = |sentence| {
        System::parse(&format!("{LAMPS} {rules} prove p with A = 0..: {sentence} never deadlock;"))
    };
    let system = check("From<A>()").unwrap();
    assert_eq!(least(&system)[0], 2);
    assert_eq!(choose(&system, &[0]).unwrap_err(), NoTables::NoInstance);
    let Chosen { system, sentence, .. } = choose(&system, &[9]).unwrap();
    assert!(Grammar::new(&system, &sentence).is_ok());
    assert_eq!(check("Few()").unwrap_err()[0].kind(), ErrorKind::OutOfRange);
}

#[test]
fn a_check_for_which_no_choice_derives_anything_is_refused() {
    for (settings, sentence) in [
        ("A = 3..=2", "Lamp(_)"),
        ("A = -5..=-1", "Lamp(_)"),
        ("A = 0.., B = A + 1..=A", "Lamp(_)"),
        ("A = 0..=5", "repeat A - 6 { Lamp(_) }"),
        ("A = 1..", "repeat -A { Lamp(_) }"),
        ("A = 1..=9", "repeat A..=0 { Lamp(_) }"),
    ] {
        assert_eq!(with(settings, sentence).err(), Some(ErrorKind::NoInstance), "{settings}");
    }
}

#[test]
fn a_later_choice_that_leaves_a_range_names_the_move() {
    let system = System::parse(&corpus::read("faults/late_range.cl")).unwrap();
    assert!(choose(&system, &[300]).is_ok());
    let Err(NoTables::OutOfRange(flaw)) = choose(&system, &[301]) else {
        panic!("it leaves 0..=300")
    };
    let message =
        "in the move `on _` of `Counter`, this takes `n` out of its range 0..=300, to 301";
    assert!(flaw.to_string().starts_with(message), "{flaw}");
    assert_eq!(system.locate(flaw.site).line, 5);
}

#[test]
fn a_with_whose_tables_pass_a_limit_is_a_range_of_one_value() {
    for (component, value) in [
        ("var a: 0..=K; var b: 0..=K;", 256),
        ("var a: 0..=K;", 65_536),
        ("on p(a: 0..=K, b: 0..=K);", 256),
        ("var a: 0..=K; on p(b: 0..=K) if a + b < 0;", 65_535),
        ("on p(K);", 65_536),
    ] {
        let text = format!(
            "const K = 1; const ON = true; component M {{ {component} }}
             prove p with ON = false, K = {value}: M(_) never deadlock;"
        );
        let system = System::parse(&text).unwrap();
        let check = &system.checks()[0];
        assert!(check.is_ranged() && !check.has_tables(), "{component}");
        assert_eq!(first_choices(&system, 2), [[value]]);
        assert!(matches!(choose(&system, &[value]), Err(NoTables::TooLarge(_))));
        // Whoever overlooks that gets an error, and no instance to prove things of.
        assert!(matches!(Grammar::of_check(&system, check), Err(GrammarError::Limit { .. })));
    }
}

#[test]
fn a_check_without_tables_is_still_judged_on_its_architectures() {
    let kind = |sentence: &str| {
        let text = format!(
            "const K = 1; component M {{ var a: 0..=K; on p; }} interaction I(M.p);
             rule Dead<n>() <- Dead<n>(); prove p with K = 70000: {sentence} never deadlock;"
        );
        System::parse(&text).err().map(|errors| errors[0].kind())
    };
    assert_eq!(kind("exists x. M(x) * I(x)"), None);
    assert_eq!(kind("exists x. M(x) * I(x) * I(x)"), Some(ErrorKind::DuplicateInteraction));
    assert_eq!(kind("M(_) * Dead<1>()"), Some(ErrorKind::NoInstance));
}

#[test]
fn the_watcher_can_stop_the_tables() {
    let system = System::parse(&corpus::read("any/pool.cl")).unwrap();
    let (check, choice) = (&system.symbolic().checks[0], Choice { values: vec![60_000] });
    let mut last = 0;
    let chosen = system.choose(check, &choice, &mut |spent| {
        last = spent.steps;
        last < 100_000
    });
    assert!(chosen.unwrap_err() == NoTables::Stopped && last < 200_000, "{last}");
}

/// Writing a choice's values after `with` goes through the reader and the strict path.
#[test]
fn the_tables_of_a_choice_are_those_of_a_plain_with() {
    let mut compared = 0;
    for (path, text) in
        corpus::files().into_iter().filter(|file| file.0.parent().unwrap().ends_with("any"))
    {
        let system = System::parse(&text).unwrap();
        let spec = system.symbolic();
        for (at, check) in
            spec.checks.iter().enumerate().filter(|(at, _)| system.checks()[*at].has_tables())
        {
            let Some(choice) = check.choices().nth(2).filter(|_| at < 3) else { continue };
            let chosen = system.choose(check, &choice.unwrap(), &mut |_| true).unwrap();
            let values = chosen.system.constants().iter();
            let values = values
                .map(|each| format!("{} = {}", each.name, system.value(each.kind, each.value)));
            let [from, to] = [&check.with, &Vec::from_iter(values).join(", ")]
                .map(|with| format!("{} with {with}:", check.name));
            assert!(text.contains(&from), "{path:?}: {from}");
            let plain = System::parse(&text.replace(&from, &to)).unwrap();
            let (check, tables) = (&plain.checks()[at], plain.for_check(&plain.checks()[at]));
            assert!(!check.is_ranged());
            assert_eq!((&check.sentence, &check.property), (&chosen.sentence, &chosen.property));
            assert_eq!(tables.component_types(), chosen.system.component_types());
            assert_eq!(tables.interaction_types(), chosen.system.interaction_types());
            assert_eq!(tables.rules(), chosen.system.rules());
            compared += 1;
        }
    }
    assert!(compared > 30, "{compared}");
}

#[test]
fn a_chain_of_constants_cannot_grow_without_bound() {
    let chain = String::from_iter((0..200).map(|at| format!("const K{} = K{at} - K{at};", at + 1)));
    let text = format!("const K0 = 0; {chain} prove p with K0 = 0..: emp never deadlock;");
    assert_eq!(System::parse(&text).unwrap_err()[0].kind(), ErrorKind::Limit);
}
