//! Proofs by lemmas: that the corpus has them, and that they are true as printed.

use std::collections::HashSet;
use std::ops::ControlFlow;

use cl::instance::Instance;
use cl::{Invariants, Reason, Report, System, Verdict};
use cl_core::instance::Semantics;
use cl_core::system::{ComponentTypeId, LocalId, LocalSet, Match, Pattern, Property, Var};
use cl_testkit::corpus::expected;
use cl_testkit::{Rng, seeds};

use crate::{corpus_file, query};

/// The markings that are searched for one proof.
const MARKINGS: usize = 3_000;

fn reachable(instance: &Instance, most: usize) -> Vec<Vec<LocalId>> {
    let mut markings = vec![Vec::new()];
    for component in 0..instance.size() {
        let starts = instance.local_starts(component);
        let longer = markings
            .iter()
            .flat_map(|m: &Vec<_>| starts.iter().map(|local| [&m[..], &[local]].concat()));
        markings = longer.take(most).collect();
    }
    let (semantics, mut seen) =
        (Semantics::new(instance), HashSet::<_>::from_iter(markings.clone()));
    let mut next = 0;
    while let Some(marking) = markings.get(next).filter(|_| markings.len() < most).cloned() {
        let _ = semantics.for_each_step(&marking, |step| {
            let mut after = marking.clone();
            step.shifts.iter().for_each(|shift| after[shift.component] = shift.to);
            markings.extend(seen.insert(after.clone()).then_some(after));
            ControlFlow::<()>::Continue(())
        });
        next += 1;
    }
    markings
}

/// Tries every image. Each variable of a lemma has a component atom.
fn contains(
    instance: &Instance,
    marking: &[LocalId],
    lemma: &Pattern,
    image: &mut Vec<usize>,
) -> bool {
    let is_in = |c: usize, ty, locals: &LocalSet| {
        instance.components()[c].ty == ty && locals.contains(marking[c])
    };
    let Some(atom) = lemma.components.iter().find(|atom| atom.var.index() == image.len()) else {
        let at = |var: Var| image[var.index()];
        let mut others = (0..marking.len()).filter(|c| !image.contains(c));
        let types = instance.components().iter().map(|component| component.ty);
        let typed = Vec::from_iter(types.zip(marking.iter().copied()));
        let matched = Match { system: instance.system(), marking: &typed, components: image };
        return lemma.condition.holds(&|var| (at(var), marking[at(var)]))
            && lemma.counting.as_ref().is_none_or(|counting| matched.meets(counting))
            && others.all(|c| {
                lemma.rest.iter().all(|all| {
                    all.ty != instance.components()[c].ty || is_in(c, all.ty, &all.locals)
                })
            })
            && lemma.interactions.iter().all(|atom| {
                let args: Vec<usize> = atom.args.iter().map(|&var| at(var)).collect();
                instance
                    .interactions()
                    .iter()
                    .any(|known| known.ty == atom.ty && known.components == args)
            });
    };
    (0..marking.len()).filter(|&c| is_in(c, atom.ty, &atom.locals)).any(|c| {
        let is_new = !image.contains(&c);
        image.push(c);
        let found = is_new && contains(instance, marking, lemma, image);
        image.pop();
        found
    })
}

/// Each lemma can follow `never` in the spec's text, and no small instance reaches it.
fn assert_true_as_printed(spec: &str, report: &Report) {
    let lemmas = report.assert_proved().lemmas();
    let head = spec.split("prove ").find_map(|check| {
        check
            .strip_prefix(report.name())
            .filter(|rest| rest.starts_with([' ', ':']))?
            .split_once("never")
    });
    let checks = lemmas
        .iter()
        .zip(0..)
        .map(|(lemma, at)| format!("prove lemma{at}{} never {lemma};", head.unwrap().0));
    let text = format!("{spec}\n{}", String::from_iter(checks));
    let system = System::parse(&text).unwrap_or_else(|errors| panic!("{errors}\n{report}"));
    let checks = &system.checks()[system.checks().len() - lemmas.len()..];
    let Some(first) = checks.first() else { return };
    let (grammar, mut left) = (cl::Grammar::of_check(&system, first).unwrap(), MARKINGS);
    for instance in
        grammar.instances().map(Result::unwrap).take(8).take_while(|instance| instance.size() <= 11)
    {
        for marking in reachable(&instance, left) {
            for (check, text) in checks.iter().zip(lemmas) {
                let Property::Pattern(lemma) = &check.property else { panic!("{text}") };
                assert!(!contains(&instance, &marking, lemma, &mut Vec::new()), "{text}\n{report}");
            }
            left = left.saturating_sub(1);
        }
    }
}

#[test]
fn each_true_design_is_proved_by_lemmas_that_are_true_as_printed() {
    let rows =
        expected().into_iter().filter(|row| ["lemmas", "counts", "both"].contains(&&*row.needs));
    let rows = Vec::from_iter(rows);
    assert!(rows.len() >= 55);
    for row in rows {
        let spec = row.spec();
        let [report, again] = [(); 2].map(|()| query(&spec, &row.check).cross_check(0).verify());
        assert_true_as_printed(&spec, &report);
        assert_eq!(report.to_string(), again.to_string());
    }
}

#[test]
fn lemmas_alone_use_no_set() {
    for row in expected().into_iter().filter(|row| ["lemmas", "counts"].contains(&&*row.needs)) {
        // Its proof needs a set beside the lemmas.
        if row.check == "only_the_knot" {
            continue;
        }
        let spec = row.spec();
        let report = query(&spec, &row.check).invariants(Invariants::Lemmas).verify();
        let proof = report.assert_proved();
        assert!(proof.families().is_empty() && proof.invariants().is_empty(), "{report}");
        assert_true_as_printed(&spec, &report);
    }
}

#[test]
fn the_papers_invariants_use_no_lemma() {
    let query = query(&corpus_file("designs/pool.cl"), "bounded").invariants(Invariants::Paper);
    let report = query.work(5_000_000).verify();
    assert!(
        matches!(report.verdict(), Verdict::Unknown(unknown) if unknown.open_cube().is_none()),
        "{report}"
    );
}

#[test]
fn a_count_takes_one_short_lemma_for_each_value() {
    for size in [1, 4, 40] {
        let spec = corpus_file("designs/pool.cl").replace("SIZE = 4;", &format!("SIZE = {size};"));
        let report = query(&spec, "bounded").cross_check(0).verify();
        let lemmas = report.assert_proved().lemmas();
        assert_eq!(lemmas.len(), size + 1, "{report}");
        assert!(lemmas.iter().all(|lemma| !lemma.contains("idle")), "{report}");
    }
}

#[test]
fn a_bug_beyond_every_sample_is_no_proof() {
    for size in [5, 12, 30] {
        let spec = corpus_file("designs/pool.cl")
            + &format!(
                "refute full with SIZE = {size}: Service() never repeat SIZE {{ Client@back(_) }};"
            );
        let report = query(&spec, "full").invariants(Invariants::Lemmas).verify();
        assert_eq!(report.assert_violated().instance().size(), size + 2);
    }
}

#[test]
fn unknown_shows_an_open_pattern_and_blames_invariants_only_for_a_searched_suspect() {
    let spec = "
        component Counter { var n: 0..=65535 = 0; on up if n < 65535 { n += 1 } }
        component Worker { states fresh, spent; fresh -up-> spent; }
        interaction Up(any Worker.up, any Counter.up);
        prove p: Counter(_) * repeat 1.. { Worker@fresh(_) } never Counter[n == 65535](_);";
    let report = query(spec, "p").work(30_000_000).verify();
    let Verdict::Unknown(unknown) = report.verdict() else { panic!("{report}") };
    if matches!(unknown.reason(), Reason::InvariantsTooWeak(_)) {
        let size = unknown.suspect().unwrap().instance().size();
        assert!(size <= 65_535, "the suspect is reachable: {report}");
    }
    if let Some(cube) = unknown.open_cube() {
        assert_eq!(report.system().parse_patterns(&format!("{cube};")).unwrap().len(), 1);
        assert!(report.to_string().contains("open, a pattern"), "{report}");
    }
}

#[test]
fn every_set_of_local_states_reads_back_as_it_is_printed() {
    let system = System::parse(
        "const Red = 1; enum Colour { Red, Green, r#if } enum Light { Green, Off }
         component C { states a, b, r#if; var n: 2..=6; var r#else: bool; var colour: Colour; var light: Light; }",
    )
    .unwrap();
    let ty = ComponentTypeId::new(0);
    for seed in seeds(300) {
        let mut rng = Rng::new(seed);
        let [locals, within] = [rng.pick(&[2, 50, 95]), rng.pick(&[10, 60, 100])].map(|percent| {
            LocalSet::from_iter(system[ty].behaviour.all().iter().filter(|_| rng.chance(percent)))
        });
        let text = system.filter_text(ty, &locals, &within);
        let read = system
            .parse_patterns(&format!("all {text};"))
            .unwrap_or_else(|errors| panic!("{errors}\n{text}"));
        assert_eq!(&read[0].rest[0].locals & &within, &locals & &within, "seed {seed}: {text}");
    }
}

#[test]
fn designs_with_counters_are_proved_far_past_the_sample() {
    let spec = corpus_file("designs/pool.cl").replace("SIZE = 4;", "SIZE = 12;");
    for check in ["reused", "no_leak"] {
        assert_true_as_printed(&spec, &query(&spec, check).verify());
    }
}

/// One component starts in the state that is counted, and the counter goes up where a pool's goes down.
#[test]
fn a_reference_count_is_proved_far_past_the_sample() {
    let spec = "
        const MAX = 30;
        component Count {
            states live, freed;
            final live, freed;
            var n: 0..=MAX = 1;
            live -up-> live if n < MAX { n += 1 }
            live -down(n == 1)-> live if n > 0 { n -= 1 }
            live -free-> freed;
        }
        component Owner {
            states none, holds, last;
            final none;
            holds -give-> holds;
            none -get-> holds;
            holds -drop(false)-> none;
            holds -drop(true)-> last;
            last -free-> none;
        }
        interaction Share(any Owner.give, any Owner.get, any Count.up);
        interaction Drop(any Owner.drop(v), any Count.down(v));
        interaction Free(any Owner.free, any Count.free);
        rule Owners() <- Count@live(_) * Owner@holds(_) * repeat 0.. { Owner@none(_) };
        prove no_use_after_free: Owners() never Count@freed(_) * Owner@holds(_);
        prove no_leak: Owners() never Count@live(_) * all Owner@none;";
    for check in ["no_use_after_free", "no_leak"] {
        let report = query(spec, check).invariants(Invariants::Lemmas).verify();
        assert_true_as_printed(spec, &report);
        assert!(report.assert_proved().lemmas().len() <= 35, "{report}");
    }
}

#[test]
fn an_atom_that_links_a_neighbour_may_link_another_too() {
    for parts in ["all C.p via L, all D.p via L", "all D.p via L, all C.p via L"] {
        let spec = format!(
            "component C {{ states s, t, u; s -p-> t; u -p-> u; t -l-> t; }}
             component D {{ states s, t; s -p-> t; t -l-> t; }}
             component H {{ states s; s -go-> s; s -l-> s; }}
             interaction L(H.l, C.l, D.l);
             interaction Go(any H.go, {parts});
             prove p: exists h, c, d. H(h) * C@s(c) * D@s(d) * L(h, c, d) * repeat 1.. {{ C@u(_) }}
                 never C@s(_) * D@t(_);"
        );
        let query = query(&spec, "p").invariants(Invariants::Lemmas);
        assert_true_as_printed(&spec, &query.verify());
    }
}

#[test]
fn a_set_with_no_short_text_ends_without_a_disagreement() {
    let bits = || (0..12).map(|bit| format!("b{bit}"));
    let variables = String::from_iter(bits().map(|bit| format!("var {bit}: 0..=1;")));
    let odd = format!("({}) % 2 == 1", Vec::from_iter(bits()).join(" + "));
    for bad in [format!("P[{odd}](_)"), format!("all P[{odd}]")] {
        let spec = format!(
            "component P {{ {variables} on p if false; }} component A {{ states r, s; r -q-> s; }}
             interaction I(any A.q, any P.p);
             prove p: A@r(_) * repeat 1.. {{ P(_) }} never A@s(_) * {bad};"
        );
        let report = query(&spec, "p").invariants(Invariants::Lemmas).work(20_000_000).verify();
        assert!(!matches!(report.verdict(), Verdict::Violated(_)), "{report}");
    }
}
