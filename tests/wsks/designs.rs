//! Variables, wide participants, order and local deadlock: each formula against its definition,
//! marking by marking, on the small instances of the corners and of random designs.

use std::ops::ControlFlow;

use cl::system::Property;
use cl::wsks::{Encoding, Formula, Tuple};
use cl::{Family, Grammar};
use cl_core::instance::{Bundle, Firing, Instance, LocalMarking, LocalNet, LocalPlace, Semantics};
use cl_core::system::{LocalId, Pattern, Var};
use cl_core::trees::RewritingTree;
use cl_testkit::{corpus, random_design, seeds};

use crate::{checks, model};

/// Instances with more markings or transitions than this are passed over.
const MOST: usize = 150;

struct Case<'a> {
    encoding: &'a Encoding<'a>,
    property: &'a Property,
    tree: RewritingTree,
    instance: Instance,
    places: Vec<LocalPlace>,
    markings: Vec<LocalMarking>,
    firings: Vec<Firing>,
    text: &'a str,
}

/// Runs the test on the first instances of the checks that are `wanted`, and counts them.
fn for_each_case(random: u64, wanted: impl Fn(usize) -> bool, test: impl Fn(&Case<'_>)) -> usize {
    let corners = ["data", "frozen", "order", "participants"].map(|f| format!("corners/{f}.cl"));
    let designs = seeds(random).map(|seed| random_design(seed).to_string());
    let mut count = 0;
    for text in corners.iter().map(|file| corpus::read(file)).chain(designs) {
        let checks = checks(&text);
        for (_, (grammar, property)) in checks.iter().enumerate().filter(|check| wanted(check.0)) {
            let encoding = Encoding::new(grammar);
            for tree in grammar.trees().take(4).map(Result::unwrap) {
                if let Some(case) = case(grammar, &encoding, property, tree, &text) {
                    test(&case);
                    count += 1;
                }
            }
        }
    }
    count
}

fn case<'a>(
    grammar: &Grammar,
    encoding: &'a Encoding<'a>,
    property: &'a Property,
    tree: RewritingTree,
    text: &'a str,
) -> Option<Case<'a>> {
    let instance = tree.instance(grammar);
    let (net, reachable) = (LocalNet::new(&instance), grammar.reachable());
    // The formulas have the places of every instance, of which this one may lack some.
    let has_all =
        |c: usize| reachable[instance.components()[c].ty.index()].is_subset(net.locals(c));
    if !(0..instance.size()).all(has_all) {
        return None;
    }
    let markings = tuples((0..instance.size()).map(|c| net.locals(c).iter().collect()), MOST)?;
    let places = net.places().collect();
    let firings: Vec<Firing> = net.into_bundles().flat_map(Bundle::firings).take(MOST).collect();
    if firings.len() == MOST {
        return None;
    }
    Some(Case { encoding, property, tree, instance, places, markings, firings, text })
}

/// One item of each list in every way, unless there are more ways than `most`.
fn tuples<T: Copy>(mut lists: impl Iterator<Item = Vec<T>>, most: usize) -> Option<Vec<Vec<T>>> {
    lists.try_fold(vec![Vec::new()], |so_far: Vec<Vec<T>>, list| {
        let longer =
            so_far.iter().flat_map(|s| list.iter().map(move |&item| [s, &[item][..]].concat()));
        (so_far.len() * list.len() <= most).then(|| longer.collect())
    })
}

fn places(marking: &[LocalId]) -> Vec<LocalPlace> {
    marking.iter().enumerate().map(|(component, &local)| LocalPlace { component, local }).collect()
}

impl<'a> Case<'a> {
    fn is(&self, tuple: Tuple, places: &[LocalPlace]) -> Formula<'a> {
        self.encoding.exactly_local(&self.tree, &[(tuple, places)])
    }

    /// In this instance, the formula has exactly these models.
    #[track_caller]
    fn assert_models(&self, formula: Formula<'a>, models: impl Iterator<Item = Formula<'a>>) {
        let here = self.encoding.exactly_local(&self.tree, &[]) & formula;
        if let Some(store) = model(!here.iff(self.encoding.logic().any(models))) {
            let tuples = [Tuple::Start, Tuple::Marking, Tuple::Next];
            let sets = tuples.map(|tuple| self.encoding.local_places(&store, tuple));
            let (instance, property) = (&self.instance, self.property);
            let (components, atoms) = (instance.components(), instance.interactions());
            panic!(
                "wrong about {sets:?}\nof {components:?}\n{atoms:?}\n{property:?}\n{}",
                self.text
            );
        }
    }

    fn is_bad(&self, marking: &[LocalId]) -> bool {
        let semantics = Semantics::new(&self.instance);
        match self.property {
            Property::Forever(_) | Property::Starvation { .. } | Property::Goal(_) => {
                unreachable!("the formula is tested on safety checks only")
            }
            Property::Deadlock => semantics.is_deadlock(marking),
            Property::DeadlockOf(filter) => {
                !semantics.victims(filter, marking, &semantics.frozen(marking)).is_empty()
            }
            Property::Pattern(pattern) => self.extends(pattern, marking, &[]),
        }
    }

    /// Whether the pattern matches, with these components for its first variables.
    fn extends(&self, pattern: &Pattern, marking: &[LocalId], chosen: &[usize]) -> bool {
        let (components, of) = (self.instance.components(), |var: Var| chosen[var.index()]);
        let atoms = pattern.components.iter().filter(|atom| atom.var.index() < chosen.len());
        let matched: Vec<usize> = atoms.clone().map(|atom| of(atom.var)).collect();
        let fit = atoms.clone().all(|atom| atom.locals.contains(marking[of(atom.var)]));
        if !fit || !cl_core::instance::all_distinct(&matched) {
            return false;
        }
        if chosen.len() < pattern.variables.len() {
            let ty = pattern.type_of(Var::new(chosen.len()));
            let mut candidates = (0..marking.len()).filter(|&c| components[c].ty == ty);
            return candidates.any(|c| self.extends(pattern, marking, &[chosen, &[c]].concat()));
        }
        let joined = pattern.interactions.iter().map(|atom| {
            let args: Vec<usize> = atom.args.iter().map(|&var| of(var)).collect();
            self.instance
                .interactions()
                .iter()
                .position(|i| i.ty == atom.ty && i.components == args)
        });
        let rest = (0..marking.len()).filter(|c| !matched.contains(c)).all(|c| {
            pattern
                .rest
                .iter()
                .all(|all| all.ty != components[c].ty || all.locals.contains(marking[c]))
        });
        joined
            .collect::<Option<Vec<usize>>>()
            .is_some_and(|all| cl_core::instance::all_distinct(&all))
            && rest
            && pattern.condition.holds(&|var| (of(var), marking[of(var)]))
    }
}

#[test]
fn the_errors_are_the_bad_markings() {
    let count = for_each_case(
        12,
        |_| true,
        |case| {
            let bad = case.markings.iter().filter(|marking| case.is_bad(marking));
            let errors =
                case.encoding.marking(Tuple::Marking) & case.encoding.errors(case.property);
            case.assert_models(
                errors,
                bad.map(|marking| case.is(Tuple::Marking, &places(marking))),
            );
        },
    );
    assert!(count >= 100, "{count}");
}

#[test]
fn flow_is_the_net() {
    let count = for_each_case(
        12,
        |check| check % 4 == 0,
        |case| {
            let transitions = case.firings.iter().map(|firing| {
                let (pre, post): (Vec<_>, Vec<_>) = firing.pre().zip(firing.post()).unzip();
                case.encoding
                    .exactly_local(&case.tree, &[(Tuple::Marking, &pre), (Tuple::Next, &post)])
            });
            case.assert_models(case.encoding.flow(), transitions);
        },
    );
    assert!(count >= 30, "{count}");
}

#[test]
fn the_net_fires_exactly_the_steps_of_the_instance() {
    let count = for_each_case(
        100,
        |_| true,
        |case| {
            let semantics = Semantics::new(&case.instance);
            for marking in &case.markings {
                let is_enabled =
                    |firing: &&Firing| firing.pre().all(|p| marking[p.component] == p.local);
                let mut fired: Vec<_> =
                    case.firings.iter().filter(is_enabled).map(|f| &f.step).collect();
                let stray = semantics.for_each_step(marking, |step| {
                    match fired.iter().position(|&f| f == step) {
                        Some(at) => ControlFlow::Continue(_ = fired.swap_remove(at)),
                        None => ControlFlow::Break(step.clone()),
                    }
                });
                assert!(
                    stray.is_continue() && fired.is_empty(),
                    "{stray:?} {fired:?}\n{}",
                    case.text
                );
            }
        },
    );
    assert!(count >= 500, "{count}");
}

/// Every weighted set of places is tried against every transition.
#[test]
fn an_invariant_excludes_what_the_sets_of_its_family_do() {
    let tried = std::cell::Cell::new(0);
    for_each_case(
        12,
        |check| check % 4 == 0,
        |case| {
            let family =
                [Family::Trap, Family::Mutex, Family::Siphon, Family::Odd, Family::AtLeastTwo];
            let family = family[tried.get() % family.len()];
            let weights = case.places.iter().map(|_| (0..=family.max_weight()).collect());
            let Some(mut sets) = tuples(weights, 20_000) else { return };
            let count = |set: &[usize], places: &mut dyn Iterator<Item = LocalPlace>| -> usize {
                places.map(|place| set[case.places.binary_search(&place).unwrap()]).sum()
            };
            sets.retain(|set| {
                (case.firings.iter())
                    .all(|f| family.allows(count(set, &mut f.pre()), count(set, &mut f.post())))
            });
            let instance = &case.instance;
            let start: LocalMarking =
                (0..instance.size()).map(|c| instance.local_starts(c).first().unwrap()).collect();
            let allowed = case.markings.iter().filter(|marking| {
                let reaches = |c: usize| {
                    let from = [start[c]].into_iter().collect();
                    instance.type_of(c).behaviour.reachable_from(&from).contains(marking[c])
                };
                let tokens =
                    |set: &[usize], of: &[LocalId]| count(set, &mut places(of).into_iter());
                (0..instance.size()).all(reaches)
                    && !sets
                        .iter()
                        .any(|set| family.refutes(tokens(set, &start), tokens(set, marking)))
            });
            let (from, encoding) = (case.is(Tuple::Start, &places(&start)), case.encoding);
            let formula = from & encoding.marking(Tuple::Marking) & encoding.invariant(family);
            case.assert_models(
                formula,
                allowed.map(|m| from & case.is(Tuple::Marking, &places(m))),
            );
            tried.set(tried.get() + 1);
        },
    );
    assert!(tried.get() >= 20, "{tried:?}");
}

#[test]
fn states_are_spoken_of_whatever_the_variables_hold() {
    let (grammar, _) = &checks(&corpus::read("corners/data.cl"))[0];
    let (encoding, tree) = (Encoding::new(grammar), grammar.trees().next().unwrap().unwrap());
    let cell = encoding.component("Cell").unwrap();
    let all_used = encoding.every(&cell, encoding.in_state(&cell, "used").unwrap());
    let store = model(encoding.verification_condition(all_used, Family::PAPER)).unwrap();
    let (instance, found) =
        (tree.instance(grammar), encoding.places(&store, Tuple::Marking).unwrap());
    assert_eq!(found.iter().map(|&p| instance.state_name(p)).collect::<Vec<_>>(), ["used", "used"]);
    let exactly = encoding.exactly(&tree, &[(Tuple::Marking, &found)]);
    assert!(model(exactly).is_some() && model(exactly & !all_used).is_none());
}
