//! Holds the lemmas of a proof, as they are printed, against the markings that the interpreter
//! reaches. A false lemma shows here even where the check is true for another reason.

use std::cell::LazyCell;

use cl_core::instance::all_distinct;
use cl_core::system::{ComponentTypeId, LocalId, Pattern, Var};
use cl_solver::{Report, Verdict};
use cl_testkit::naive::Instance;

use crate::truth::Truth;

pub fn judge(report: &Report, truth: &Truth<'_>) -> Result<(), String> {
    let Verdict::Proved(proof) = report.verdict() else { return Ok(()) };
    let ordered = LazyCell::new(|| truth.in_order());
    for lemma in proof.lemmas() {
        let patterns = report.system().parse_patterns(&format!("{lemma};"));
        let pattern = &patterns.map_err(|errors| format!("`{lemma}` is no pattern: {errors}"))?[0];
        let truth = if pattern.condition.uses_order() { &*ordered } else { truth };
        for (behaviour, markings) in &truth.right {
            let instance = &behaviour.instance;
            let reached = |marking: &&Vec<usize>| {
                Search { pattern, instance, marking }.extends(&mut Vec::new())
            };
            if let Some(marking) = markings.iter().find(reached) {
                return Err(format!("`{lemma}` is reached by {marking:?} of {instance:?}"));
            }
        }
    }
    Ok(())
}

struct Search<'a> {
    pattern: &'a Pattern,
    instance: &'a Instance,
    marking: &'a [usize],
}

impl Search<'_> {
    /// Both sides number the local states in ascending order.
    fn local(&self, component: usize) -> LocalId {
        LocalId::new(self.marking[component])
    }

    fn of_type(&self, ty: ComponentTypeId) -> impl Iterator<Item = usize> {
        self.instance.of_type(ty.index()).into_iter()
    }

    /// Whether these components for the first variables extend to a match.
    fn extends(&self, chosen: &mut Vec<usize>) -> bool {
        let Pattern { variables, components, interactions, rest, condition, .. } = self.pattern;
        let of = |var: &Var| chosen.get(var.index()).copied();
        let placed = || components.iter().filter_map(|atom| Some((of(&atom.var)?, &atom.locals)));
        let matched: Vec<usize> = placed().map(|(c, _)| c).collect();
        let joined = interactions.iter().filter_map(|atom| {
            Some((atom.ty.index(), atom.args.iter().map(of).collect::<Option<Vec<_>>>()?))
        });
        let joined: Vec<_> = joined.collect();
        if !(placed().all(|(c, locals)| locals.contains(self.local(c)))
            && joined.iter().all(|atom| self.instance.interactions.contains(atom))
            && all_distinct(&matched)
            && all_distinct(&joined))
        {
            return false;
        } else if chosen.len() == variables.len() {
            let fits = rest.iter().all(|all| {
                self.of_type(all.ty)
                    .all(|c| matched.contains(&c) || all.locals.contains(self.local(c)))
            });
            return fits
                && condition.holds(&|var| (chosen[var.index()], self.local(chosen[var.index()])));
        }
        self.of_type(self.pattern.type_of(Var::new(chosen.len()))).any(|component| {
            chosen.push(component);
            let found = self.extends(chosen);
            chosen.pop();
            found
        })
    }
}
