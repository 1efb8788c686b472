//! Conditions that compare counts with plain numbers, lowered to atoms and rests.
//!
//! `count(Node[privileged]) != 1` holds if all nodes are unprivileged, or if two are privileged.
//! In general, a condition is first brought into *cases*, each a list of bounds on counts. Then
//! each bound adds component atoms to the goal, and an upper bound also narrows its rest.

use std::collections::BTreeMap;

use super::goal::Goal;
use crate::limits;
use crate::system::{ComponentTypeId, Expr, Filter, LocalSet, Match, Operator, Sum, System};

/// A condition that needs more cases or goals than this stays as it is. Each goal costs a prover
/// about as much as a small check, and the prover for numbers does better on large counts.
const MOST_CASES: usize = 64;

/// No budget counts this lowering, so the conjuncts stay as they are once it has done this much work.
/// A unit is one part of an expression, evaluated in one local state.
const MOST_WORK: usize = 1 << 23;

/// The work of copying one atom of a goal.
const ATOM_WORK: usize = 8;

/// A sum also costs as much as this many more local states, for sharing its total out.
const SHARING_WORK: usize = 1024;

/// What is left of [`MOST_WORK`].
struct Allowance(usize);

impl Allowance {
    /// `None` if too little is left, and then nothing is left for later either.
    fn spend(&mut self, work: usize) -> Option<()> {
        let left = self.0.checked_sub(work);
        self.0 = left.unwrap_or(0);
        left.map(drop)
    }

    /// A copy of the goal, which is about to get so many more atoms.
    fn copy(&mut self, goal: &Goal, more: usize) -> Option<Goal> {
        self.spend(ATOM_WORK * (1 + goal.size() + more)).map(|()| goal.clone())
    }
}

/// Says that at least, or at most, so many components pass a filter.
#[derive(Clone)]
struct Bound {
    filter: Filter,
    is_upper: bool,
    count: usize,
}

/// A disjunction of conjunctions.
type Cases = Vec<Vec<Bound>>;

/// A constant, plus a weight for each component that depends on its type and local state.
#[derive(Default)]
struct Linear {
    constant: i128,
    weights: BTreeMap<ComponentTypeId, Vec<i128>>,
}

impl Goal {
    /// Goals whose union is this one, with as little counting as can be.
    ///
    /// A conjunct is lowered if it only compares counts, or sums whose terms have one sign, with small
    /// plain numbers. Every other conjunct stays in the `counting` of each goal.
    pub fn without_counting(mut self, system: &System) -> Vec<Self> {
        let Some(counting) = self.pattern.counting.take() else { return vec![self] };
        let (mut goals, mut kept, mut pending) = (vec![self], Vec::new(), vec![&counting]);
        let mut allowance = Allowance(MOST_WORK);
        while let Some(conjunct) = pending.pop() {
            if let Some(operands) = operands(conjunct, Operator::And) {
                pending.extend(operands.into_iter().rev());
                continue;
            }
            let cases = (allowance.spend(work_of_cases(system, conjunct)))
                .and_then(|()| cases(system, conjunct, true));
            match cases.and_then(|cases| apply(system, &goals, &cases, &mut allowance)) {
                Some(narrowed) => goals = narrowed,
                None => kept.push(conjunct.clone()),
            }
        }
        let mut kept = kept.into_iter();
        let kept = kept.next().map(|first| match kept.len() {
            0 => first,
            _ => Expr::Chain(Box::new(first), kept.map(|next| (Operator::And, next)).collect()),
        });
        goals.iter_mut().for_each(|goal| goal.pattern.counting.clone_from(&kept));
        goals
    }

    /// Goals whose union is the part of this one that keeps to the bound, unless they are too large.
    fn bounded(
        self,
        system: &System,
        bound: &Bound,
        allowance: &mut Allowance,
    ) -> Option<Vec<Self>> {
        let Filter { ty, locals } = &bound.filter;
        let (mut goals, mut pending, mut splits) = (Vec::new(), vec![self], 0);
        while let Some(mut goal) = pending.pop() {
            let atoms = &goal.pattern.components;
            let inside = atoms.iter().filter(|a| a.ty == *ty && a.locals.is_subset(locals)).count();
            let undecided = (atoms.iter())
                .position(|a| a.ty == *ty && a.locals.meets(locals) && !a.locals.is_subset(locals));
            if inside >= bound.count + usize::from(bound.is_upper) {
                // The matched components alone meet a lower bound, or break an upper one.
                if !bound.is_upper {
                    goals.push(goal);
                }
            } else if let Some(at) = undecided {
                let mut outside = allowance.copy(&goal, 0)?;
                outside.pattern.components[at].locals = &atoms[at].locals - locals;
                goal.pattern.components[at].locals = &atoms[at].locals & locals;
                pending.extend([outside, goal]);
                splits += 1;
            } else {
                // A lower bound needs `more` further components. An upper one allows each number up
                // to that, and then no other component may pass.
                let more = bound.count - inside;
                for extra in if bound.is_upper { 0..=more } else { more..=more } {
                    if extra > 0 && !goal.rest_of(system, *ty).meets(locals) {
                        break;
                    } else if goal.size() + extra > limits::PATTERN_ATOMS {
                        return None;
                    }
                    let mut larger = allowance.copy(&goal, extra)?;
                    (0..extra).for_each(|_| _ = larger.match_another(system, *ty, locals));
                    if bound.is_upper {
                        larger.narrow_rest(*ty, &(&system[*ty].behaviour.all() - locals));
                    }
                    goals.push(larger);
                }
            }
            if goals.len().max(splits) > MOST_CASES {
                return None;
            }
        }
        Some(goals)
    }

    /// What the limit on a pattern counts.
    fn size(&self) -> usize {
        let pattern = &self.pattern;
        pattern.variables.len().max(pattern.components.len() + pattern.interactions.len())
    }
}

/// Goals whose union is the part of these that is in some case, unless they are too many.
fn apply(
    system: &System,
    goals: &[Goal],
    cases: &Cases,
    allowance: &mut Allowance,
) -> Option<Vec<Goal>> {
    let mut all: Vec<Goal> = Vec::new();
    for bounds in cases {
        let copies = goals.iter().map(|goal| allowance.copy(goal, 0));
        let mut narrowed = copies.collect::<Option<Vec<Goal>>>()?;
        for bound in bounds {
            let each = narrowed.into_iter().map(|goal| goal.bounded(system, bound, allowance));
            narrowed = few(each.collect::<Option<Vec<_>>>()?.concat())?;
        }
        narrowed.retain(|goal| !all.contains(goal));
        all.extend(narrowed);
        all = few(all)?;
    }
    Some(all)
}

/// The items, unless there are more than [`MOST_CASES`].
fn few<T>(items: Vec<T>) -> Option<Vec<T>> {
    (items.len() <= MOST_CASES).then_some(items)
}

/// The operands of a chain that has only this operator.
fn operands(expr: &Expr, operator: Operator) -> Option<Vec<&Expr>> {
    match expr {
        Expr::Chain(first, rest) if rest.iter().all(|(each, _)| *each == operator) => {
            Some([&**first].into_iter().chain(rest.iter().map(|(_, operand)| operand)).collect())
        }
        _ => None,
    }
}

/// The cases of a conjunction.
fn both(left: &Cases, right: &Cases) -> Option<Cases> {
    few(left.iter().flat_map(|a| right.iter().map(move |b| [&a[..], b].concat())).collect())
}

/// About what [`cases`] takes, which evaluates each sum in every local state of its type.
fn work_of_cases(system: &System, expr: &Expr) -> usize {
    let mut work: usize = 0;
    expr.for_each(&mut |part| {
        if let Expr::Sum(sum) = part {
            let locals = SHARING_WORK + system[sum.ty].behaviour.locals();
            work = work.saturating_add(locals.saturating_mul(part.size()));
        }
    });
    work
}

/// The cases in which a condition has the `wanted` value, unless it is beyond this module.
fn cases(system: &System, expr: &Expr, wanted: bool) -> Option<Cases> {
    if let Some(value) = plain_value(system, expr) {
        return Some(Vec::from_iter(((value != 0) == wanted).then(Vec::new)));
    }
    for (operator, needs_all) in [(Operator::And, wanted), (Operator::Or, !wanted)] {
        let Some(operands) = operands(expr, operator) else { continue };
        let mut each = operands.into_iter().map(|operand| cases(system, operand, wanted));
        return match needs_all {
            true => each.try_fold(vec![Vec::new()], |all, next| both(&all, &next?)),
            false => each.try_fold(Vec::new(), |all, next| few([all, next?].concat())),
        };
    }
    let (first, ((operator, right), rest)) = match expr {
        Expr::Not(operand) => return cases(system, operand, !wanted),
        Expr::Chain(first, rest) => (first, rest.split_last()?),
        _ => return None,
    };
    let mut difference = Linear::of_chain(system, first, rest)?;
    difference.add(&Linear::of(system, right)?, -1)?;
    // For which signs of the difference the comparison has the wanted value.
    let [below, level, above] = match operator {
        Operator::Equal => [false, true, false],
        Operator::Unequal => [true, false, true],
        Operator::Less => [true, false, false],
        Operator::AtMost => [true, true, false],
        Operator::Greater => [false, false, true],
        Operator::AtLeast => [false, true, true],
        _ => return None,
    }
    .map(|holds| holds == wanted);
    let (at_least, at_most) =
        (|n| difference.at_least(1, n), |n: i128| difference.at_least(-1, -n));
    match (below, above) {
        (false, false) => both(&at_least(0)?, &at_most(0)?),
        (true, true) => few([at_most(-1)?, at_least(1)?].concat()),
        (true, false) => at_most(if level { 0 } else { -1 }),
        (false, true) => at_least(if level { 0 } else { 1 }),
    }
}

/// Whether an expression speaks only of constants, or with `has_subject` of the component that a
/// sum is looking at too.
fn is_plain(expr: &Expr, has_subject: bool) -> bool {
    let plain = |expr: &Expr| is_plain(expr, has_subject);
    match expr {
        Expr::Value(_) | Expr::Constant(_) => true,
        Expr::Field(_) | Expr::InState(_) => has_subject,
        Expr::Not(operand) => plain(operand),
        Expr::Chain(first, rest) => plain(first) && rest.iter().all(|(_, operand)| plain(operand)),
        Expr::If(arms, last) => plain(last) && arms.iter().all(|(c, then)| plain(c) && plain(then)),
        Expr::Min(a, b) | Expr::Max(a, b) => plain(a) && plain(b),
        _ => false,
    }
}

fn plain_value(system: &System, expr: &Expr) -> Option<i128> {
    let nothing = Match { system, marking: &[], components: &[] };
    if is_plain(expr, false) { nothing.value(expr, None) } else { None }
}

impl Linear {
    fn of(system: &System, expr: &Expr) -> Option<Self> {
        match expr {
            Expr::Sum(sum) => Self::of_sum(system, sum),
            Expr::Chain(first, rest) if !is_plain(expr, false) => {
                Self::of_chain(system, first, rest)
            }
            _ => Some(Self { constant: plain_value(system, expr)?, ..Self::default() }),
        }
    }

    fn of_sum(system: &System, Sum { ty, filter, term }: &Sum) -> Option<Self> {
        if !is_plain(filter, true) || !is_plain(term, true) {
            return None;
        }
        let weight = |local| {
            let alone = Match { system, marking: &[(*ty, local)], components: &[] };
            if alone.value(filter, Some(0))? == 0 { Some(0) } else { alone.value(term, Some(0)) }
        };
        let weights = system[*ty].behaviour.all().iter().map(weight).collect::<Option<_>>()?;
        Some(Self { constant: 0, weights: BTreeMap::from([(*ty, weights)]) })
    }

    fn of_chain(system: &System, first: &Expr, rest: &[(Operator, Expr)]) -> Option<Self> {
        let mut left = Self::of(system, first)?;
        for (operator, operand) in rest {
            let right = Self::of(system, operand)?;
            match operator {
                Operator::Add => left.add(&right, 1)?,
                Operator::Subtract => left.add(&right, -1)?,
                Operator::Multiply if right.weights.is_empty() => {
                    left = left.times(right.constant)?
                }
                Operator::Multiply if left.weights.is_empty() => {
                    left = right.times(left.constant)?
                }
                _ => return None,
            }
        }
        Some(left)
    }

    fn times(&self, factor: i128) -> Option<Self> {
        let mut product = Self::default();
        product.add(self, factor)?;
        Some(product)
    }

    /// Adds a multiple of the other. It fails past 64 bits, so that no later arithmetic can overflow.
    fn add(&mut self, other: &Self, factor: i128) -> Option<()> {
        let plus = |own: i128, more: i128| {
            let sum = own.checked_add(more.checked_mul(factor)?)?;
            i64::try_from(sum).ok().map(i128::from)
        };
        self.constant = plus(self.constant, other.constant)?;
        for (&ty, weights) in &other.weights {
            let own = self.weights.entry(ty).or_insert_with(|| vec![0; weights.len()]);
            for (own, &more) in own.iter_mut().zip(weights) {
                *own = plus(*own, more)?;
            }
        }
        Some(())
    }

    /// The cases in which `sign` times this is at least `least`, if all weights have one sign.
    fn at_least(&self, sign: i128, least: i128) -> Option<Cases> {
        let mut groups: BTreeMap<(i128, ComponentTypeId), LocalSet> = BTreeMap::new();
        for (&ty, weights) in &self.weights {
            for (local, &weight) in LocalSet::below(weights.len()).iter().zip(weights) {
                if weight != 0 {
                    groups.entry((sign * weight, ty)).or_default().insert(local);
                }
            }
        }
        let is_upper = groups.keys().any(|&(weight, _)| weight < 0);
        if groups.len() > MOST_CASES || is_upper && groups.keys().any(|&(weight, _)| weight > 0) {
            return None;
        }
        let terms =
            groups.into_iter().map(|((weight, ty), locals)| (weight.abs(), Filter { ty, locals }));
        let total = least - sign * self.constant;
        shares(&terms.collect::<Vec<_>>(), is_upper, if is_upper { -total } else { total })
    }
}

/// The cases in which a weighted sum of counts is at most, or at least, the total: one for each way
/// to share the total out among the terms.
fn shares(terms: &[(i128, Filter)], is_upper: bool, total: i128) -> Option<Cases> {
    let Some(((weight, filter), others)) = terms.split_first() else {
        let holds = if is_upper { total >= 0 } else { total <= 0 };
        return Some(Vec::from_iter(holds.then(Vec::new)));
    };
    // No sum is at most a negative total, and every sum is at least a total of 0 or less.
    if total < i128::from(!is_upper) {
        return Some(Vec::from_iter((!is_upper).then(Vec::new)));
    }
    let most = if is_upper { total / weight } else { (total + weight - 1) / weight };
    let most = usize::try_from(most).ok().filter(|&most| most <= limits::PATTERN_ATOMS)?;
    let mut all: Cases = Vec::new();
    for count in if others.is_empty() { most..=most } else { 0..=most } {
        let bound = vec![vec![Bound { filter: filter.clone(), is_upper, count }]];
        all.extend(both(&bound, &shares(others, is_upper, total - weight * count as i128)?)?);
        all = few(all)?;
    }
    Some(all)
}
