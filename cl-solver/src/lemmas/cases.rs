//! Splits a goal with disabled steps into patterns, since a cube cannot say that a step is disabled.
//!
//! Take "a thread waits, and no step that it owns is enabled". If the lock is free, the thread can
//! take it, so that case is not in the goal. What is left is the pattern "a thread waits, and the
//! lock is held". In general, this looks for a step that may be enabled in the present case, and
//! splits the case on one thing that the step needs, until the step is surely enabled or surely not.
//!
//! The patterns may have more markings than the goal. A step is not looked at if it needs an
//! interaction atom that the pattern does not have, or if splitting on it might never end.

use cl_core::lower::{self, Among, Goal, Guard, Origin, Test, Who};
use cl_core::system::{ComponentTypeId, Condition, Filter, LocalSet, Var};

use super::cube::Cube;
use super::theory::{Stop, Theory};
use crate::tuning::lemmas::MOST_SPLITS;

/// A node of the tree of case splits, which is listed in preorder for the checker. A split has two
/// children: the case in which it holds, and the case in which it does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Case {
    /// The component is in these local states.
    In(Var, LocalSet),
    /// The first component stands before the second.
    Before(Var, Var),
    /// Every unmatched component of the filter's type passes it, or every one on this side of a
    /// matched one. The second child matches one that does not, with a new variable.
    Rest(Filter, Option<Side>),
    /// A leaf outside the goal: this entry of its disabled steps forbids a step that is enabled.
    Enabled { entry: usize, origin: Origin, singles: Vec<Var> },
    /// A leaf that the lemmas must exclude.
    Open,
}

/// The components before a matched one, or after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Side {
    pub of: Var,
    pub is_before: bool,
}

/// One case of the goal.
#[derive(Clone)]
struct Branch {
    /// Its `disabled` is empty. The splitter has the entries.
    goal: Goal,
    /// What is known of the unmatched components on one side, which no pattern can say.
    sides: Vec<(Filter, Side)>,
    /// The components that splits have matched, except those of a type that no instance has twice.
    /// No step of these is split on a crowd. That would match a component that blocks the step, whose
    /// own step would match another, and so on for ever.
    added: Vec<Var>,
}

/// The component of each single so far, where `None` is one that is not matched yet.
type Singles = Vec<Option<Var>>;

struct Splitter<'t, 'a> {
    theory: &'t mut Theory<'a>,
    goal: &'t Goal,
    /// The guards of each entry of the goal's disabled steps, with the position of that entry.
    guards: Vec<(usize, Guard)>,
    /// By type, the local states that its own moves reach.
    reachable: Vec<LocalSet>,
    /// By type, whether no instance has two.
    is_lone: Vec<bool>,
}

impl Theory<'_> {
    /// Adds cubes that together have the goal, and gives the splits that led to them.
    pub fn split(&mut self, goal: &Goal, cubes: &mut Vec<Cube>) -> Result<Vec<Case>, Stop> {
        if goal.disabled.is_empty() {
            cubes.extend(self.cubes_of(&goal.pattern)?);
            return Ok(vec![Case::Open]);
        }
        let mut splitter = Splitter::new(self, goal)?;
        let whole = Goal::from(goal.pattern.clone());
        let mut pending = vec![Branch { goal: whole, sides: Vec::new(), added: Vec::new() }];
        let mut cases: Vec<Case> = Vec::new();
        while let Some(branch) = pending.pop() {
            let own = splitter.theory.cubes_of(&branch.goal.pattern)?;
            let mut fits = false;
            for cube in &own {
                fits = fits || splitter.theory.fits(cube)?;
            }
            let case = if fits { splitter.next_case(&branch)? } else { Case::Open };
            if matches!(case, Case::Enabled { .. }) {
                cases.push(case);
            } else if case == Case::Open || cases.len() + pending.len() > 2 * MOST_SPLITS {
                cubes.extend(own);
                cases.push(Case::Open);
            } else {
                let (holds, fails) = splitter.halves(branch, &case);
                pending.extend([fails, holds]);
                cases.push(case);
            }
        }
        Ok(cases)
    }
}

impl<'t, 'a> Splitter<'t, 'a> {
    fn new(theory: &'t mut Theory<'a>, goal: &'t Goal) -> Result<Self, Stop> {
        let (system, present) = (theory.sets.system, theory.present.clone());
        let (reachable, mut guards, mut bytes) = (theory.sets.universe(), Vec::new(), 0);
        for origin in lower::origins(system, |ty| present[ty.index()]) {
            for (entry, disabled) in goal.disabled.iter().enumerate() {
                theory.tick(
                    origin.fullest(system).participants().map(|p| 4 + p.table.cost() / 4).sum(),
                )?;
                for guard in Guard::of_disabled(system, origin, disabled) {
                    let may_pass = |test: &Test| test.locals.meets(&reachable[test.ty.index()]);
                    if guard.singles.iter().all(may_pass) {
                        bytes += guard.tests().map(|test| 64 + test.locals.bytes()).sum::<usize>();
                        theory.meter.fits(bytes)?;
                        guards.push((entry, guard));
                    }
                }
            }
        }
        let types = (0..reachable.len()).map(ComponentTypeId::new);
        let is_lone = types.map(|ty| theory.is_lone(ty)).collect::<Result<_, _>>()?;
        Ok(Self { theory, goal, guards, reachable, is_lone })
    }

    /// A leaf, if some forbidden step is surely enabled. Otherwise the first of the
    /// [needs](Self::needs) of the step that has the fewest, or an open leaf if there is no such step.
    fn next_case(&mut self, branch: &Branch) -> Result<Case, Stop> {
        let mut best: Option<Vec<Case>> = None;
        for (entry, guard) in &self.guards {
            let mut pending: Vec<Singles> = vec![Vec::new()];
            while let Some(singles) = pending.pop() {
                self.theory.tick(4 + branch.goal.pattern.components.len())?;
                if singles.len() < guard.singles.len() {
                    let next = self.candidates(branch, *entry, guard, &singles);
                    pending.extend(next.into_iter().map(|next| [&singles[..], &[next]].concat()));
                } else if let Some(needs) = self.needs(branch, guard, &singles) {
                    if needs.is_empty() {
                        let singles = singles.into_iter().flatten().collect();
                        return Ok(Case::Enabled { entry: *entry, origin: guard.origin, singles });
                    }
                    best = best.into_iter().chain([needs]).min_by_key(Vec::len);
                }
            }
        }
        Ok(best.map_or(Case::Open, |mut needs| needs.swap_remove(0)))
    }

    /// Who could be the next single.
    fn candidates(
        &self,
        branch: &Branch,
        entry: usize,
        guard: &Guard,
        earlier: &Singles,
    ) -> Singles {
        let (pattern, test) = (&branch.goal.pattern, &guard.singles[earlier.len()]);
        let passing = &test.locals & &self.reachable[test.ty.index()];
        let of_type = || pattern.components.iter().filter(|atom| atom.ty == test.ty);
        let matched =
            of_type().filter(|atom| atom.locals.meets(&passing)).map(|atom| Some(atom.var));
        let mut all: Singles = matched.filter(|var| !earlier.contains(var)).collect();
        let is_complete = self.is_lone[test.ty.index()] && of_type().next().is_some();
        if test.among == Among::All && !is_complete && self.rest(branch, test.ty).meets(&passing) {
            all.push(None);
        }
        if earlier.len() == guard.subject {
            let written = self.goal.pattern.variables.len();
            all.retain(|candidate| match self.goal.disabled[entry].who {
                Who::Matched(var) => *candidate == Some(var),
                Who::Unmatched => candidate.is_none_or(|var| var.index() >= written),
            });
        }
        all
    }

    /// The splits that stand between the branch and this step being surely enabled. `None` if it is
    /// surely disabled, or is not to be looked at.
    fn needs(&self, branch: &Branch, guard: &Guard, singles: &Singles) -> Option<Vec<Case>> {
        let (pattern, mut needs) = (&branch.goal.pattern, Vec::new());
        let pairs = || guard.singles.iter().zip(singles.iter().copied());
        if let Some(ty) = guard.atom {
            let named = pairs().filter(|(test, _)| matches!(test.among, Among::Atom(_)));
            let args = named.map(|(_, var)| var).collect::<Option<Vec<Var>>>()?;
            pattern.interactions.iter().find(|atom| atom.ty == ty && atom.args == args)?;
        }
        // A component that is the only one of its type is matched first, in any local state. The other
        // case, that there is none, usually fits no instance.
        let lone = pairs().filter(|(test, var)| var.is_none() && self.is_lone[test.ty.index()]);
        needs.extend(
            lone.map(|(test, _)| self.nobody_in(test.ty, &self.reachable[test.ty.index()])),
        );
        for (test, var) in pairs() {
            let Some(var) = var else { continue };
            needs.extend(self.need_in(branch, var, test));
            match test.among {
                Among::Atom(_) | Among::All => {}
                Among::Neighbours(link) => {
                    let both = [singles[0]?, var];
                    let mut atoms = pattern.interactions.iter().filter(|atom| atom.ty == link);
                    atoms.find(|atom| both.iter().all(|var| atom.args.contains(var)))?;
                }
                Among::Before | Among::After => {
                    let side = Side { of: singles[0]?, is_before: test.among == Among::Before };
                    match branch.is_on(side, var) {
                        Some(true) => {}
                        Some(false) => return None,
                        None => needs.push(Case::Before(side.of, var)),
                    }
                }
            }
        }
        for crowd in &guard.crowds {
            self.add_needs_of_crowd(branch, crowd, singles, &mut needs)?;
        }
        let unmatched = pairs().filter(|(_, var)| var.is_none());
        needs.extend(unmatched.map(|(test, _)| self.nobody_in(test.ty, &test.locals)));
        Some(needs)
    }

    /// Adds the splits after which the whole crowd passes its test. `None` as for [`needs`](Self::needs).
    ///
    /// A crowd of neighbours is taken to be all of its type, which is enough to enable the step.
    fn add_needs_of_crowd(
        &self,
        branch: &Branch,
        crowd: &Test,
        singles: &Singles,
        needs: &mut Vec<Case>,
    ) -> Option<()> {
        let side = match crowd.among {
            Among::Before => Some(Side { of: singles[0]?, is_before: true }),
            Among::After => Some(Side { of: singles[0]?, is_before: false }),
            Among::Atom(_) | Among::All | Among::Neighbours(_) => None,
        };
        let others = branch.goal.pattern.components.iter();
        for atom in others.filter(|atom| atom.ty == crowd.ty && !singles.contains(&Some(atom.var)))
        {
            let Some(passes) = self.need_in(branch, atom.var, crowd) else { continue };
            let may_pass = (&atom.locals & &crowd.locals).meets(&self.reachable[crowd.ty.index()]);
            match side.map_or(Some(true), |side| branch.is_on(side, atom.var)) {
                Some(false) => {}
                _ if may_pass => needs.push(passes),
                Some(true) => return None,
                None => needs.push(Case::Before(side?.of, atom.var)),
            }
        }
        let known =
            branch.sides.iter().filter(|(known, on)| known.ty == crowd.ty && Some(*on) == side);
        let rest =
            known.fold(self.rest(branch, crowd.ty), |rest, (known, _)| &rest & &known.locals);
        if !rest.is_subset(&crowd.locals) {
            if singles.iter().any(|var| var.is_none_or(|var| branch.added.contains(&var))) {
                return None;
            }
            needs.push(Case::Rest(Filter { ty: crowd.ty, locals: crowd.locals.clone() }, side));
        }
        Some(())
    }

    /// The split after which the component passes the test, unless it surely does.
    fn need_in(&self, branch: &Branch, var: Var, test: &Test) -> Option<Case> {
        let atom = branch.goal.pattern.components.iter().find(|atom| atom.var == var)?;
        let may_fail = (&atom.locals - &test.locals).meets(&self.reachable[test.ty.index()]);
        may_fail.then(|| Case::In(var, test.locals.clone()))
    }

    fn rest(&self, branch: &Branch, ty: ComponentTypeId) -> LocalSet {
        &branch.goal.rest_of(self.theory.sets.system, ty) & &self.reachable[ty.index()]
    }

    /// The split on whether some unmatched component is in these local states.
    fn nobody_in(&self, ty: ComponentTypeId, locals: &LocalSet) -> Case {
        Case::Rest(Filter { ty, locals: &self.reachable[ty.index()] - locals }, None)
    }

    /// The case in which the split holds, and the case in which it fails.
    fn halves(&self, mut holds: Branch, split: &Case) -> (Branch, Branch) {
        let mut fails = holds.clone();
        match split {
            Case::In(var, locals) => {
                let atoms = holds.goal.pattern.components.iter_mut();
                for (inside, outside) in atoms.zip(&mut fails.goal.pattern.components) {
                    if inside.var == *var {
                        inside.locals = &inside.locals & locals;
                        outside.locals = &outside.locals - locals;
                    }
                }
            }
            &Case::Before(a, b) => {
                holds.goal.require(Condition::Before(a, b));
                fails.goal.require(Condition::Before(b, a));
            }
            Case::Rest(filter, side) => {
                let others = &self.reachable[filter.ty.index()] - &filter.locals;
                let var = fails.goal.match_another(self.theory.sets.system, filter.ty, &others);
                if !self.is_lone[filter.ty.index()] {
                    fails.added.push(var);
                }
                match *side {
                    None => holds.goal.narrow_rest(filter.ty, &filter.locals),
                    Some(side) => {
                        holds.sides.push((filter.clone(), side));
                        fails.goal.require(side.has(var));
                    }
                }
            }
            Case::Enabled { .. } | Case::Open => unreachable!("a leaf is not split"),
        }
        (holds, fails)
    }
}

impl Side {
    /// The condition that the component is on this side.
    fn has(self, var: Var) -> Condition {
        if self.is_before {
            Condition::Before(var, self.of)
        } else {
            Condition::Before(self.of, var)
        }
    }
}

impl Branch {
    /// Whether the component is on this side, if the pattern says so outright.
    fn is_on(&self, side: Side, var: Var) -> Option<bool> {
        let conjuncts = match &self.goal.pattern.condition {
            Condition::All(parts) => &parts[..],
            other => std::slice::from_ref(other),
        };
        let opposite = Side { is_before: !side.is_before, ..side };
        [true, false]
            .into_iter()
            .find(|&is_on| conjuncts.contains(&if is_on { side } else { opposite }.has(var)))
    }
}
