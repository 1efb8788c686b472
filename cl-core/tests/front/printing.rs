//! A printed pattern reads back the same, and an embedded system is the one that was read.

use cl_core::syntax::Reader;
use cl_core::system::{ComponentTypeId, LocalId, Match, System};
use cl_testkit::{Rng, corpus};

const SPEC: &str = "const K = 2; const ON = true; enum Hue { Red, Green } enum Light { Green, Off }
    component Node { states down, up, gone; var n: 0..=K; var f: bool; var c: Hue; var Red: bool; }";

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Number,
    Bool,
    Hue,
}

/// A well-typed expression over the components `a` and `b`, with brackets around every part.
fn expression(ty: Type, in_filter: bool, depth: usize, rng: &mut Rng) -> String {
    let part = |ty, rng: &mut Rng| format!("({})", expression(ty, in_filter, depth - 1, rng));
    if depth == 0 || rng.chance(15) {
        let (outside, inside): (&[&str], &[&str]) = match ty {
            Type::Number => (&["0", "3", "K", "a.n", "b.n"], &["n"]),
            Type::Bool => {
                (&["true", "ON", "a.f", "a < b", "b != a"], &["f", "Red", "@up", "@{down, gone}"])
            }
            Type::Hue => (&["Hue::Red", "Hue::Green", "a.c"], &["c"]),
        };
        let leaves = if in_filter && rng.chance(50) { inside } else { outside };
        return rng.pick(leaves).to_owned();
    }
    match (ty, rng.below(6)) {
        (Type::Hue, _) | (_, 0) => {
            format!(
                "if {} {{ {} }} else {{ {} }}",
                part(Type::Bool, rng),
                part(ty, rng),
                part(ty, rng)
            )
        }
        (Type::Bool, 1) => format!("!{}", part(ty, rng)),
        (Type::Bool, 2) => {
            format!("{} {} {}", part(ty, rng), rng.pick(&["&&", "||"]), part(ty, rng))
        }
        (Type::Bool, 3) => {
            let ty = rng.pick(&[Type::Bool, Type::Hue, Type::Number]);
            format!("{} {} {}", part(ty, rng), rng.pick(&["==", "!="]), part(ty, rng))
        }
        (Type::Bool, _) => format!(
            "{} {} {}",
            part(Type::Number, rng),
            rng.pick(&["<", ">="]),
            part(Type::Number, rng)
        ),
        (_, 1) => format!("{}({}, -{})", rng.pick(&["min", "max"]), part(ty, rng), part(ty, rng)),
        (_, 2 | 3) if !in_filter => {
            let [filter, term] = [Type::Bool, ty].map(|ty| expression(ty, true, depth - 1, rng));
            format!("sum(Node{}[{filter}], {term})", rng.pick(&["", "@up", "@{down, up}"]))
        }
        _ => format!("{} {} {}", part(ty, rng), rng.pick(&["+", "-", "*"]), part(ty, rng)),
    }
}

#[test]
fn a_printed_pattern_means_the_same_as_tables_and_symbolically() {
    let (system, mut rng) = (System::parse(SPEC).unwrap(), Rng::new(0));
    let node = &system.component_types()[0].behaviour;
    for _ in 0..300 {
        let text = format!(
            "Node@up(a) * Node[f](b) * all Node[n < K] if {};",
            expression(Type::Bool, false, 3, &mut rng)
        );
        let symbolic =
            |text: &str| system.read_symbolic_patterns(text, Reader::default()).unwrap().remove(0);
        let tabulated = |text: &str| system.parse_patterns(text).unwrap().remove(0);
        let (typed, tables) = (symbolic(&text), tabulated(&text));
        let printed =
            [system.symbolic().pattern_text(&typed), system.pattern_text(&tables, &[node.all()])];
        let printed = printed
            .map(|text| (symbolic(&format!("{text};")), tabulated(&format!("{text};")), text));
        for _ in 0..10 {
            let marking =
                [(); 3].map(|()| (ComponentTypeId::new(0), LocalId::new(rng.below(node.locals()))));
            let components = rng.pick(&[[0, 1], [2, 0]]);
            let found = Match { system: &system, marking: &marking, components: &components };
            let wanted = found.meets(&typed.condition.as_ref().unwrap().expr);
            for (typed, again, printed) in &printed {
                let plain = again
                    .condition
                    .holds(&|var| (components[var.index()], marking[components[var.index()]].1));
                let as_tables =
                    plain && again.counting.iter().all(|counting| found.meets(counting));
                let as_typed = typed.condition.iter().all(|condition| found.meets(&condition.expr));
                assert_eq!([as_tables, as_typed], [wanted; 2], "{text}\n{printed}");
                assert_eq!((&again.components, &again.rest), (&tables.components, &tables.rest));
            }
        }
    }
}

#[test]
fn a_lemma_for_any_number_keeps_its_constants_as_names() {
    let system = System::parse(&corpus::read("any/pool.cl")).unwrap();
    for lemma in [
        "Pool(p) if p.free + count(Client@{outer, back}) != SIZE",
        "if count(Client) > 100000 * SIZE",
    ] {
        let read = system.read_symbolic_patterns(&format!("{lemma};"), Reader::default()).unwrap();
        assert_eq!(system.symbolic().pattern_text(&read[0]), lemma);
    }
    let counted = "repeat SIZE { Client(_) };";
    assert_eq!(system.parse_patterns(counted).unwrap()[0].components.len(), 4);
    assert!(system.read_symbolic_patterns(counted, Reader::default()).is_err());
}

#[test]
fn each_pattern_of_the_corpus_reads_back() {
    let mut count = 0;
    for (path, text) in corpus::files().into_iter().filter(|file| file.1.contains("count(")) {
        let Ok(system) = System::parse(&text) else { continue };
        for pattern in system.symbolic().checks.iter().filter_map(|check| check.property.pattern())
        {
            let text = system.symbolic().pattern_text(pattern) + ";";
            let again = system.read_symbolic_patterns(&text, Reader::default()).unwrap();
            assert_eq!(system.symbolic().pattern_text(&again[0]) + ";", text, "{path:?}");
            assert_eq!(again[0].components.len(), pattern.components.len());
            count += 1;
        }
    }
    assert!(count > 20, "{count}");
}

#[test]
fn a_component_lists_its_moves_as_the_language_writes_them() {
    let lines = [
        "var n: 0..=K + 1 = 0;",
        "var c: Hue;",
        "final b if n == 0;",
        "may {a, b} -p(v: 0..=K, c)-> b if n + v <= K && c != Hue::Green { n += v; c = Red }",
        "fair a -> b;",
        "on _ if (n + 1) % 2 == 0;",
    ];
    let system =
        System::parse(&format!("{SPEC} component C {{ states a, b; {} }}", lines.concat()))
            .unwrap();
    assert_eq!(system.symbolic().behaviour_text(ComponentTypeId::new(1)), lines);
}

#[test]
fn what_is_embedded_gives_the_same_tables_and_follows_the_length_of_the_text() {
    for (path, text) in corpus::files().into_iter().filter(|file| file.1.contains(" with ")) {
        let Ok(system) = System::parse(&text) else { continue };
        let bytes = system.to_embedded();
        let embedded = System::from_embedded(&bytes);
        assert!(embedded == system && embedded.symbolic() == system.symbolic(), "{path:?}");
        assert_eq!(embedded.warnings(), system.warnings());
        for check in system.checks() {
            assert!(embedded.for_check(check) == system.for_check(check), "{path:?}");
        }
        assert!(bytes.len() < 4 * text.len(), "{path:?}: {} bytes", bytes.len());
    }
}
