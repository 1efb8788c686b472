//! Whether a marking has a frozen component that passes a filter, which is called a *victim*.
//!
//! The greatest frozen set is what is left of all components, once each is dropped that some step
//! would change which the remaining ones do not block. Most markings soon have no possible victim
//! left.

use cl_core::lower::Participant;
use cl_core::system::{Filter, LocalSet};

use super::compiled::Compiled;
use super::incidence::Incidence;
use super::singles::{Next, Singles, View};

#[derive(Debug)]
pub(super) struct Frozen {
    /// The components of the filter's type, and the local states that make one a victim if it is
    /// frozen.
    typed: Vec<usize>,
    victim_locals: LocalSet,
    /// The sources of internal steps, the other sources that name every participant, and the rest.
    internal: Vec<u32>,
    named: Vec<u32>,
    unnamed: Vec<u32>,
    /// Of the interactions in `named`.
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
    passes_filter: Vec<bool>,
    /// How many members pass the filter.
    victims: usize,
    /// The components that were dropped since their interactions were last looked at. Those may no
    /// longer be blocked.
    dropped: Vec<usize>,
}

impl Members {
    /// Drops a member, if it has a move that changes it as this participant. Its peers go too,
    /// since the steps that would change them are not tried.
    fn drop_if_changed(
        &mut self,
        net: &Compiled,
        marking: &[u64],
        component: usize,
        participant: &Participant,
    ) {
        if self.is_member[component]
            && net.moves(component, participant, marking).iter().any(|m| m.to != m.from)
        {
            for &c in net.symmetry.peers(&component, marking) {
                self.is_member[c] = false;
                self.victims -= usize::from(self.passes_filter[c]);
            }
            self.dropped.extend(net.symmetry.peers(&component, marking).first());
        }
    }
}

impl Frozen {
    pub fn new(net: &Compiled, filter: &Filter) -> Self {
        let (instance, sources) = (&net.instance, &net.sources);
        let (internal, joint): (Vec<u32>, Vec<u32>) =
            (sources.active().map(|source| source as u32))
                .partition(|&source| source as usize >= instance.interactions().len());
        let (named, unnamed): (Vec<u32>, _) =
            joint.into_iter().partition(|&source| sources.kind(source as usize).names_everybody);
        let flags = vec![false; instance.size()];
        Self {
            typed: sources.ranges.of_type(filter.ty).to_vec(),
            victim_locals: filter.locals.clone(),
            incidence: Incidence::new(instance, named.iter().map(|&source| source as usize)),
            internal,
            named,
            unnamed,
            set: Members { is_member: flags.clone(), passes_filter: flags, ..Members::default() },
            pending: Vec::new(),
            singles: Singles::default(),
            paused: false,
        }
    }

    /// Whether there is a victim, unless `cost` reaches `most` first. After a pause, it must be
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
        while self.set.victims > 0 {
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

    /// Makes every component a member, but for those that an internal step changes. Returns the
    /// cost.
    fn begin(&mut self, net: &Compiled, marking: &[u64]) -> usize {
        let set = &mut self.set;
        set.victims = 0;
        for &c in &self.typed {
            set.passes_filter[c] = self.victim_locals.contains(net.layout.fields[c].get(marking));
            set.victims += usize::from(set.passes_filter[c]);
        }
        let cost = 4 + 3 * self.typed.len();
        if set.victims == 0 {
            return cost;
        }
        set.is_member.fill(true);
        for source in self.internal.iter().map(|&source| source as usize) {
            let (c, kind) = (net.sources.atom(source)[0], net.sources.kind(source));
            if net.symmetry.earlier_peer(c, marking).is_none() {
                set.drop_if_changed(net, marking, c, kind.transitions[0].owner());
            }
        }
        set.dropped.clear();
        self.pending.clear();
        self.pending.extend(self.named.iter().chain(&self.unnamed));
        cost + 6 * self.internal.len() + (set.is_member.len() + self.pending.len()) / 4
    }

    fn next_interaction(&mut self) -> Option<u32> {
        if self.pending.is_empty() && !self.set.dropped.is_empty() {
            self.pending.extend(self.set.dropped.drain(..).flat_map(|c| self.incidence.of(c)));
            self.pending.extend(&self.unnamed);
        }
        self.pending.pop()
    }

    /// Drops the members that the step which was found would change, and returns the cost.
    fn drop_changed(&mut self, net: &Compiled, marking: &[u64]) -> usize {
        let (singles, transition) = (&self.singles, self.singles.transition(net));
        let crowds = (transition.crowds.iter())
            .flat_map(|crowd| singles.members(net, crowd).map(move |c| (c, crowd)));
        let mut cost = 0;
        for (c, participant) in
            singles.chosen.iter().copied().zip(&transition.singles).chain(crowds)
        {
            cost += 10;
            self.set.drop_if_changed(net, marking, c, participant);
        }
        cost
    }
}
