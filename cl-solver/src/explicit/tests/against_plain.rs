//! The search against [`Semantics`], marking by marking, on random specs.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use cl_core::grammar::Grammar;
use cl_core::instance::{Instance, LocalMarking, Semantics};
use cl_core::lower::{Disabled, Goal, Steps, Who};
use cl_core::system::{
    ComponentTypeId, Condition, Filter, LocalId, LocalSet, Pattern, Property, System,
};
use cl_testkit::{Rng, random_design, seeds};

use crate::budget::{Budget, Phase};
use crate::explicit::compiled::Compiled;
use crate::explicit::frozen::Frozen;
use crate::explicit::search::{Search, Searched};
use crate::explicit::symmetry::Scratch;
use crate::explicit::{Finder, Judge};

const MOST_MARKINGS: usize = 150;
const MOST_STEPS: usize = 1_500;

/// Each reachable marking with its distance from the starts, unless they are too many.
pub(super) fn reachable(semantics: &Semantics<'_>) -> Option<BTreeMap<LocalMarking, usize>> {
    let mut layer: Vec<LocalMarking> = vec![Vec::new()];
    for starts in (0..semantics.instance().size()).map(|c| semantics.instance().local_starts(c)) {
        if layer.len() * starts.len() > MOST_MARKINGS {
            return None;
        }
        let longer = |start: &LocalMarking| {
            starts.iter().map(|l| [start, &[l][..]].concat()).collect::<Vec<_>>()
        };
        layer = layer.iter().flat_map(longer).collect();
    }
    let mut seen: BTreeMap<_, _> = layer.iter().map(|start| (start.clone(), 0)).collect();
    let mut steps = 0;
    while !layer.is_empty() {
        for marking in std::mem::take(&mut layer) {
            let distance = seen[&marking] + 1;
            let flow = semantics.for_each_step(&marking, |step| {
                assert!(semantics.allows(&marking, step));
                let mut next = marking.clone();
                step.apply(&mut next);
                seen.entry(next.clone()).or_insert_with(|| {
                    layer.push(next);
                    distance
                });
                steps += 1;
                if seen.len() > MOST_MARKINGS || steps > MOST_STEPS {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            });
            flow.continue_value()?;
        }
    }
    Some(seen)
}

fn is_bad(semantics: &Semantics<'_>, marking: &[LocalId], property: &Property) -> bool {
    let (instance, judge) = (semantics.instance(), Judge::new(semantics.instance(), property));
    let pattern = match property {
        Property::Pattern(pattern) => pattern,
        Property::Goal(goal) => return goal.witness(instance, marking).is_some(),
        _ => return judge.is_bad(marking, None),
    };
    let expected = Goal::from(pattern.clone()).witness(instance, marking).is_some();
    let mut meter = Budget::default().meter(Phase::Search, "markings");
    let found = Finder::new(instance, pattern).find(marking, &mut meter).unwrap();
    assert_eq!((found.is_some(), judge.is_bad(marking, found.as_ref())), (expected, expected));
    expected
}

fn search(instance: &Instance, property: &Property, symmetry: bool) -> (Option<usize>, usize) {
    let mut search =
        Search::new(instance.clone(), None, property, symmetry, &Budget::default()).unwrap();
    match search.advance(u64::MAX).unwrap() {
        Searched::Violation(found) => (Some(found.local_steps().len()), search.markings() as usize),
        _ => (None, search.markings() as usize),
    }
}

/// Says whether symmetry saved anything.
fn compare(instance: &Instance, properties: &[&Property]) -> bool {
    let semantics = Semantics::new(instance);
    let Some(markings) = reachable(&semantics) else { return false };
    let mut meter = Budget::default().meter(Phase::Search, "markings");
    let net = Compiled::new(instance.clone(), None, true, &mut meter).unwrap();
    let sorted = markings.keys().map(|marking| {
        let mut packed = net.layout.pack(marking.iter().copied());
        net.symmetry.sort(&mut packed, &mut Scratch::default());
        packed
    });
    let sorted: BTreeSet<Vec<u64>> = sorted.collect();
    let never =
        Property::Pattern(Pattern { condition: Condition::Any(Vec::new()), ..Pattern::default() });
    assert_eq!(search(instance, &never, false), (None, markings.len()));
    assert_eq!(search(instance, &never, true), (None, sorted.len()));

    for packed in sorted.iter().step_by(1 + sorted.len() / 16) {
        let marking = net.layout.unpack(packed);
        for (component, &local) in instance.components().iter().zip(&marking) {
            let finals = instance.system()[component.ty].behaviour.finals();
            let filter = Filter { ty: component.ty, locals: &LocalSet::of(local) - finals };
            let mut frozen = Frozen::new(&net, &filter);
            let found =
                std::iter::repeat_with(|| frozen.run(&net, packed, &mut 0, 40)).flatten().next();
            let expected = is_bad(&semantics, &marking, &Property::DeadlockOf(filter));
            assert_eq!(found, Some(expected), "{marking:?}");
        }
    }
    let is_small = |p: &&&Property| !matches!(p, Property::Pattern(p) if p.components.len() > 4);
    for property in properties.iter().filter(is_small) {
        let bad = markings.iter().filter(|(marking, _)| is_bad(&semantics, marking, property));
        let fewest = bad.map(|(_, &distance)| distance).min();
        assert_eq!([false, true].map(|on| search(instance, property, on).0), [fewest; 2]);
    }
    sorted.len() < markings.len()
}

/// Some of the property's component atoms, with steps of any kind disabled for them and for the rest.
fn with_disabled_steps(system: &System, property: &Property, rng: &mut Rng) -> Property {
    let mut goal = Goal::default();
    if let Property::Pattern(pattern) | Property::Forever(pattern) = property {
        for atom in pattern.components.iter().take(rng.below(3)) {
            goal.pattern.add_component(atom.ty, atom.locals.clone());
        }
    }
    for _ in 0..1 + rng.below(2) {
        let any_type = ComponentTypeId::new(rng.below(system.component_types().len()));
        let atom = goal.pattern.components.get(rng.below(3));
        let (who, ty) = atom.map_or((Who::Unmatched, any_type), |a| (Who::Matched(a.var), a.ty));
        let locals = system[ty].behaviour.all().iter().filter(|_| rng.below(6) > 0).collect();
        let fair = Steps::DueTaking(rng.below(2));
        let steps = rng.pick(&[Steps::Owned, Steps::OwnedAndDue, fair]);
        goal.disabled.push(Disabled { who, filter: Filter { ty, locals }, steps });
    }
    Property::Goal(goal.into())
}

/// Prints the spec if a comparison fails.
pub(super) struct Shown<'a>(pub u64, pub &'a str);

impl Drop for Shown<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("seed {}:\n{}", self.0, self.1);
        }
    }
}

/// Returns on how many instances symmetry saved something.
fn compare_spec(seed: u64, text: &str) -> usize {
    let _shown = Shown(seed, text);
    let system = System::parse(text).unwrap_or_else(|errors| panic!("{errors:?}"));
    let (mut saved, mut rng) = (0, Rng::new(seed));
    for check in system.checks() {
        let grammar = Grammar::new(&system.for_check(check), &check.sentence).unwrap();
        for instance in grammar.instances().take(4).flatten().filter(|i| i.size() <= 8) {
            let goal = with_disabled_steps(instance.system(), &check.property, &mut rng);
            saved +=
                usize::from(compare(&instance, &[&check.property, &Property::Deadlock, &goal]));
        }
    }
    saved
}

#[test]
fn random_designs_have_the_same_markings_and_bugs() {
    for seed in seeds(25) {
        compare_spec(seed, &random_design(seed).to_string());
    }
}

/// Few types and many like components, some on one or two hubs, under patterns of like atoms.
pub(super) fn crowd(rng: &mut Rng) -> String {
    let states = |rng: &mut Rng| rng.pick(&["a", "a", "b", "c", "{a, b}", "{b, c}", "{a, b, c}"]);
    let mut text = String::new();
    for ty in ["H", "C"] {
        text += &format!("component {ty} {{ states a, b, c; {}", rng.pick(&["", "final c;"]));
        for port in ["-p", "-q", "-p", "-q", ""].into_iter().take(3 + rng.below(3)) {
            let word = rng.pick(&["", "", "fair", "may"]);
            text += &format!(" {word} {} {port}-> {};", states(rng), rng.pick(&["a", "b", "c"]));
        }
        text += " }\n";
    }
    let part = |rng: &mut Rng, roles: &[&str]| {
        format!(
            ", {} C.{}{}",
            rng.pick(roles),
            rng.pick(&["p", "q"]),
            rng.pick(&["", "", " via L"])
        )
    };
    for (name, first) in
        [("L", "H.p, C.p"), ("M", "C.q, H.q"), ("W", rng.pick(&["any C.p", "any C.q", "any H.q"]))]
    {
        let anys: String = (0..rng.pick(&[0, 0, 1, 2])).map(|_| part(rng, &["any"])).collect();
        let wide: String =
            (0..rng.below(2)).map(|_| part(rng, &["all", "all ready", "any ready"])).collect();
        text += &format!("interaction {name}({first}{anys}{wide});\n");
    }
    let mut sentence = "exists g, h. H@a(g) * H@{a, b}(h)".to_owned();
    for _ in 0..1 + rng.below(2) {
        let atoms =
            rng.pick(&["", "* L(g, c)", "* L(h, c) * M(c, h)", "* L(g, c) * L(h, c) * M(c, g)"]);
        sentence +=
            &format!(" * repeat {} {{ exists c. C@{}(c) {atoms} }}", 1 + rng.below(3), states(rng));
    }
    let piece =
        rng.pick(&["L(h, c)", "L(_, c)", "L(h, c) * M(c, _)", "L(h, c) * L(_, c)", "L(h, _)"]);
    let like =
        format!("repeat {} {{ exists c. C@{}(c) * {piece} }}", 2 + rng.below(2), states(rng));
    let bad = match rng.below(4) {
        0 => format!("H(h) * {like}"),
        1 => format!("H(h) * {like} * all C@{}", states(rng)),
        2 => format!("C@{}(x) * C@{}(y) * all C@{}", states(rng), states(rng), states(rng)),
        _ => format!(
            "L(g, x) * L(h, y) * C@{}(z) if {}",
            states(rng),
            rng.pick(&["x < y", "x != y && g == h", "y == z", "z < x || h < g"])
        ),
    };
    format!("{text}prove it: {sentence} never {bad};")
}

#[test]
fn crowds_of_like_components_have_the_same_markings_and_bugs() {
    let saved: usize = seeds(150).map(|seed| compare_spec(seed, &crowd(&mut Rng::new(seed)))).sum();
    assert!(saved >= seeds(150).count() / 3, "symmetry saved something only {saved} times");
}
