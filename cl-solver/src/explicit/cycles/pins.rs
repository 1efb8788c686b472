//! Pins the variables of a pattern to components, one at a time and in the order of their numbers.

use cl_core::instance::{Instance, Witness, all_distinct};
use cl_core::system::{ComponentAtom, Pattern, Var};

use super::region::Region;
use crate::budget::Exhausted;
use crate::explicit::compiled::Compiled;
use crate::explicit::condition::{Counting, MatchInput, observed};
use crate::explicit::symmetry::Scratch;
use crate::tuning::explicit::COST_PER_WORK;

fn atom_of(pattern: &Pattern, var: usize) -> Option<&ComponentAtom> {
    pattern.components.iter().find(|atom| atom.var.index() == var)
}

/// The first component to try for the next variable. If that variable can trade places with the one
/// before it, one order of the two is enough.
pub(super) fn first_candidate(pattern: &Pattern, pinned: &[usize]) -> usize {
    let Some(&last) = pinned.last() else { return 0 };
    let [before, next] = [pinned.len() - 1, pinned.len()].map(|var| {
        let is_linked = pattern.interactions.iter().any(|atom| atom.args.contains(&Var::new(var)));
        let is_free = !is_linked && !observed(pattern).contains(&Var::new(var));
        atom_of(pattern, var).filter(|_| is_free).map(|atom| (atom.ty, &atom.locals))
    });
    if before.is_some() && before == next { last + 1 } else { 0 }
}

/// For each interaction atom, an interaction that agrees with the pins. Once every variable is
/// pinned there is at most one, and these must be distinct.
pub(super) fn witness(instance: &Instance, pattern: &Pattern, pinned: &[usize]) -> Option<Witness> {
    let agrees = |(var, c): (&Var, &usize)| pinned.get(var.index()).is_none_or(|pin| pin == c);
    let interactions = pattern.interactions.iter().map(|atom| {
        let mut all = instance.interactions().iter();
        all.position(|each| {
            each.ty == atom.ty && atom.args.iter().zip(&each.components).all(agrees)
        })
    });
    let interactions = interactions.collect::<Option<Vec<usize>>>()?;
    let is_possible = pinned.len() < pattern.variables.len() || all_distinct(&interactions);
    is_possible.then(|| Witness { components: pinned.to_vec(), interactions })
}

/// The markings of the region in which the next variable can be this component, or one that is
/// symmetric to it. The first of an orbit stands for all, so the others give `None`.
pub(super) fn pin(
    region: &Region,
    pattern: &Pattern,
    component: usize,
) -> Result<Option<Region>, Exhausted> {
    let (net, instance, var) = (&region.net, &*region.net.instance, region.pinned.len());
    let (atom, orbit) = (atom_of(pattern, var), net.symmetry.orbit(component));
    let is_matched = |pinned: &[usize], c: usize| {
        pattern.components.iter().any(|atom| pinned.get(atom.var.index()) == Some(&c))
    };
    let mut meter = region.meter.sibling("markings on cycles");
    meter.tick(4 + pattern.components.len())?;
    if instance.components()[component].ty != pattern.type_of(Var::new(var))
        || orbit.first().is_some_and(|&first| first != component)
        || atom.is_some() && is_matched(&region.pinned, component)
    {
        return Ok(None);
    }
    let pinned = [&region.pinned[..], &[component]].concat();
    meter.tick(instance.size() + pattern.interactions.len() * instance.interactions().len() / 4)?;
    if witness(instance, pattern, &pinned).is_none() {
        return Ok(None);
    }
    let unmatched = Vec::from_iter((0..instance.size()).filter(|&c| !is_matched(&pinned, c)));
    let mut counting = Counting::new(instance, pattern);
    let cost = 10 + 3 * pattern.rest.len() * unmatched.len() + 8 * orbit.len() + counting.cost;
    let mut result = Region::new(net.keeping_apart(component), pinned.clone(), &meter);
    let (mut marking, mut scratch) = (Vec::new(), Scratch::default());
    for number in 0..region.len() {
        let sorted = region.marking(number);
        meter.tick(1 + orbit.len() / 4)?;
        let candidates = if orbit.is_empty() { std::slice::from_ref(&component) } else { orbit };
        for &c in candidates.iter().filter(|&&c| net.symmetry.earlier_peer(c, sorted).is_none()) {
            if atom.is_some_and(|atom| !atom.locals.contains(net.local(c, sorted))) {
                continue;
            }
            meter.tick(cost / COST_PER_WORK)?;
            sorted.clone_into(&mut marking);
            net.layout.fields[c].set(&mut marking, net.local(component, sorted));
            net.layout.fields[component].set(&mut marking, net.local(c, sorted));
            result.net.symmetry.sort(&mut marking, &mut scratch);
            let input = MatchInput { instance, pattern, marking: &marking };
            if pinned.len() < pattern.variables.len()
                || conditions_hold(net, input, &pinned, &unmatched)
                    && counting.holds(input, &net.layout, &pinned)
            {
                result.add(&marking, region.origin(number))?;
            }
        }
    }
    result.finished().map(Some)
}

/// Whether the `all` atoms hold, and the part of the `if` that does not count.
fn conditions_hold(
    net: &Compiled,
    MatchInput { instance, pattern, marking }: MatchInput<'_>,
    pinned: &[usize],
    unmatched: &[usize],
) -> bool {
    let value = |var: Var| (pinned[var.index()], net.local(pinned[var.index()], marking));
    pattern.condition.holds(&value)
        && pattern.rest.iter().all(|rest| {
            let mut others = unmatched.iter().filter(|&&c| instance.components()[c].ty == rest.ty);
            others.all(|&c| rest.locals.contains(net.local(c, marking)))
        })
}
