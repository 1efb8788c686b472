//! Whether a marking is a local deadlock.
//!
//! The greatest frozen set is what is left of all components, once each is dropped that some step
//! would change which the remaining ones do not block. Most markings soon have no suspect left.

use cl_core::system::{Filter, LabelId, LocalSet};

use super::compiled::Compiled;
use super::incidence::Incidence;
use super::singles::{Next, Singles, View};

#[derive(Debug)]
pub(super) struct Frozen {
    /// The components of the filter's type, and the local states that make one a suspect.
    typed: Vec<usize>,
    suspicious: LocalSet,
    /// The components that have internal moves.
    active: Vec<usize>,
    narrow: Vec<u32>,
    wide: Vec<u32>,
    /// Of the narrow interactions.
    incidence: Incidence,
    set: Members,
    /// The interactions that may drop a member, after the one in `singles`.
    pending: Vec<u32>,
    singles: Singles,
    paused: bool,
}

#[derive(Debug, Default)]
struct Members {
    is_member: Vec<bool>,
    is_suspect: Vec<bool>,
    /// The suspects among the members.
    suspects: usize,
    /// Those whose loss may have unblocked an interaction since it was looked at.
    dropped: Vec<usize>,
}

impl Members {
    /// Drops a member, if a move with this label changes it. Its twins go too, since the steps that
    /// would change them are not tried.
    fn drop_if_changed(
        &mut self,
        net: &Compiled,
        marking: &[u64],
        component: usize,
        label: LabelId,
    ) {
        if self.is_member[component]
            && net.moves(component, label, marking).iter().any(|m| m.to != m.from)
        {
            for &c in net.symmetry.twins(&component, marking) {
                self.is_member[c] = false;
                self.suspects -= usize::from(self.is_suspect[c]);
            }
            self.dropped.extend(net.symmetry.twins(&component, marking).first());
        }
    }
}

impl Frozen {
    pub fn new(net: &Compiled, filter: &Filter) -> Self {
        let (instance, system) = (&net.instance, net.instance.system());
        let (components, interactions) = (0..instance.size(), instance.interactions());
        let is_active =
            |&c: &usize| !instance.type_of(c).behaviour.moves(LabelId::INTERNAL).is_empty();
        let (wide, narrow) = (0..interactions.len() as u32)
            .partition(|&i| system[interactions[i as usize].ty].is_wide());
        let flags = vec![false; instance.size()];
        Self {
            typed: components
                .clone()
                .filter(|&c| instance.components()[c].ty == filter.ty)
                .collect(),
            suspicious: &filter.locals - system[filter.ty].behaviour.finals(),
            active: components.filter(is_active).collect(),
            narrow,
            wide,
            incidence: Incidence::new(instance, |atom| !system[atom.ty].is_wide()),
            set: Members { is_member: flags.clone(), is_suspect: flags, ..Members::default() },
            pending: Vec::new(),
            singles: Singles::default(),
            paused: false,
        }
    }

    /// Whether a suspect is frozen, unless `cost` reaches `most` first. After a pause, it must be
    /// given the same marking again.
    pub fn run(
        &mut self,
        net: &Compiled,
        marking: &[u64],
        cost: &mut usize,
        most: usize,
    ) -> Option<bool> {
        let mut under_way = std::mem::take(&mut self.paused);
        if !under_way {
            *cost += self.begin(net, marking);
        }
        while self.set.suspects > 0 {
            if !under_way {
                let Some(interaction) = self.next_interaction() else { return Some(true) };
                self.singles.start(net, interaction as usize, marking);
                *cost += 12;
            }
            let blocks = |c: usize| self.set.is_member[c];
            let next = self.singles.next(&View { net, marking, blocks }, cost, most);
            under_way = next != Next::Done;
            match next {
                Next::Found => *cost += self.drop_changed(net, marking),
                Next::Paused => {
                    self.paused = true;
                    return None;
                }
                Next::Done => {}
            }
        }
        Some(false)
    }

    /// Returns the cost.
    fn begin(&mut self, net: &Compiled, marking: &[u64]) -> usize {
        let set = &mut self.set;
        set.suspects = 0;
        for &c in &self.typed {
            set.is_suspect[c] = self.suspicious.contains(net.layout.fields[c].get(marking));
            set.suspects += usize::from(set.is_suspect[c]);
        }
        let cost = 4 + 3 * self.typed.len();
        if set.suspects == 0 {
            return cost;
        }
        set.is_member.fill(true);
        for &c in self.active.iter().filter(|&&c| net.symmetry.twin(c, marking).is_none()) {
            set.drop_if_changed(net, marking, c, LabelId::INTERNAL);
        }
        set.dropped.clear();
        self.pending.clear();
        self.pending.extend(self.narrow.iter().chain(&self.wide));
        cost + 6 * self.active.len() + (set.is_member.len() + self.pending.len()) / 4
    }

    fn next_interaction(&mut self) -> Option<u32> {
        if self.pending.is_empty() && !self.set.dropped.is_empty() {
            self.pending.extend(self.set.dropped.drain(..).flat_map(|c| self.incidence.of(c)));
            self.pending.extend(&self.wide);
        }
        self.pending.pop()
    }

    /// Drops the members that the step which was found would change, and returns the cost.
    fn drop_changed(&mut self, net: &Compiled, marking: &[u64]) -> usize {
        let (ty, mut cost) = (self.singles.ty(net), 0);
        for (part, &label) in ty.cases[self.singles.case].labels.iter().enumerate() {
            let mut visit = |c: usize| {
                cost += 10;
                self.set.drop_if_changed(net, marking, c, label);
            };
            match ty.parts[part].role.is_single() {
                true => visit(self.singles.chosen[part] as usize),
                false => self.singles.others(net, part).for_each(visit),
            }
        }
        cost
    }
}
