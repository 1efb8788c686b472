//! An instance's transitions, compiled to masks and filed by what could enable them.
//!
//! Most components of a large instance are in the state in which they started. So a rule that the
//! first start does not enable is filed under a participant that has to move first, and is looked
//! at only in markings where that one has.

use std::ops::Range;

use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, Move, PortId, StateId};
use rustc_hash::FxHashMap;

use super::layout::{Field, Layout};

/// A source with more transitions than this is not multiplied out.
const MOST_MASKED: usize = 6;
/// Up to this many rules, it is quickest to look at them all.
const FEW_RULES: usize = 64;

/// What a transition needs of one word, and what it does there.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Term {
    pub word: usize,
    mask: u64,
    from: u64,
    pub flip: u64,
}

impl Term {
    #[inline]
    fn holds(&self, marking: &[u64]) -> bool {
        marking[self.word] & self.mask == self.from
    }
}

/// A participant with all its moves on the port.
#[derive(Clone, Debug)]
pub(super) struct Party {
    component: usize,
    pub field: Field,
    moves: Range<usize>,
}

/// One transition, or all those of one source.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub first: Term,
    pub rest: Rest,
    /// An interaction, or past those, a component that takes an internal step.
    pub source: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Rest {
    /// The first term is all of it.
    Nothing,
    /// Its terms in other words.
    Terms(Range<u32>),
    /// Its participants, of which each takes any move that it has. The first term is empty.
    Parties(Range<u32>),
}

#[derive(Debug, Default)]
pub(super) struct Rules {
    /// Those that are always looked at, and then those filed under each component.
    pub rules: Vec<Rule>,
    /// Where each of those groups ends. Empty if all rules are in the first.
    ends: Vec<u32>,
    terms: Vec<Term>,
    parties: Vec<Party>,
    /// The moves of each port in use, by the state that they leave.
    moves: Vec<Move>,
    base: Vec<u64>,
    /// No marking has more successors than this.
    pub most_successors: usize,
}

/// The participants of a source, each with its port.
pub(super) fn participants(
    instance: &Instance,
    source: usize,
) -> impl Iterator<Item = (usize, Option<PortId>)> + Clone {
    let interaction = instance.interactions().get(source);
    let joint = interaction.into_iter().flat_map(|interaction| {
        let ports = instance.system()[interaction.ty].ports.iter().map(|&(_, port)| Some(port));
        interaction.components.iter().copied().zip(ports)
    });
    joint.chain(source.checked_sub(instance.interactions().len()).map(|alone| (alone, None)))
}

impl Rules {
    /// A bound on the memory that compiling takes, known beforehand.
    pub fn most_bytes(instance: &Instance) -> usize {
        let ports: usize = instance.interactions().iter().map(|i| i.components.len()).sum();
        (ports + instance.size()) * MOST_MASKED * size_of::<Rule>()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.rules[..])
            + size_of_val(&self.terms[..])
            + size_of_val(&self.parties[..])
            + size_of_val(&self.ends[..])
    }

    pub fn new(instance: &Instance, layout: &Layout, base: &[u64]) -> Self {
        let interactions = instance.interactions();
        let rules = Vec::with_capacity(interactions.len());
        let mut this = Self { rules, base: base.to_vec(), ..Self::default() };
        let mut ports: FxHashMap<(ComponentTypeId, Option<PortId>), Range<usize>> =
            FxHashMap::default();
        let (mut parties, mut groups) = (Vec::new(), Vec::with_capacity(interactions.len()));
        let mut filed = vec![0u32; instance.size() + 1];
        for source in 0..interactions.len() + instance.size() {
            if interactions.get(source).is_some_and(|interaction| !interaction.can_fire()) {
                continue;
            }
            parties.clear();
            for (component, port) in participants(instance, source) {
                let moves = ports.entry((instance.components()[component].ty, port));
                let moves = moves.or_insert_with(|| this.add_port(instance, component, port));
                let field = layout.fields[component];
                parties.push(Party { component, field, moves: moves.clone() });
            }
            parties.sort_unstable_by_key(|party| party.component);
            this.add_source(source, &parties, |late| {
                let group = late.map(|party| party.component + 1).min_by_key(|&group| filed[group]);
                filed[group.unwrap_or(0)] += 1;
                groups.push(group.unwrap_or(0));
            });
        }
        if this.rules.len() > FEW_RULES {
            this.file(&groups, filed);
        }
        this
    }

    fn add_port(&mut self, of: &Instance, component: usize, port: Option<PortId>) -> Range<usize> {
        let start = self.moves.len();
        self.moves.extend(of.type_of(component).moves_on(port));
        start..self.moves.len()
    }

    /// Adds the source's rules. For each, `note` gets the parties that are not ready at the start.
    fn add_source(
        &mut self,
        source: usize,
        parties: &[Party],
        mut note: impl FnMut(&mut dyn Iterator<Item = &Party>),
    ) {
        let ways = parties.iter().fold(1usize, |ways, p| ways.saturating_mul(p.moves.len()));
        self.most_successors = self.most_successors.saturating_add(ways);
        if ways > MOST_MASKED {
            let start = self.parties.len() as u32;
            self.parties.extend_from_slice(parties);
            let rest = Rest::Parties(start..self.parties.len() as u32);
            self.rules.push(Rule { first: Term::default(), rest, source });
            return note(&mut parties.iter().filter(|p| self.moves(p, &self.base).is_empty()));
        }
        for way in 0..ways {
            let chosen = parties.iter().scan(way, |digits, party| {
                let m = self.moves[party.moves.start + *digits % party.moves.len()];
                *digits /= party.moves.len();
                Some((party, m))
            });
            let late = chosen.clone().filter(|(party, m)| party.field.get(&self.base) != m.from);
            note(&mut late.map(|(party, _)| party));
            let (first, rest) = add_terms(&mut self.terms, chosen.map(|(p, m)| (p.field, m)));
            self.rules.push(Rule { first, rest, source });
        }
    }

    /// Sorts the rules into their groups, given the size of each.
    fn file(&mut self, groups: &[usize], mut next: Vec<u32>) {
        let mut start = 0;
        for place in &mut next {
            start += std::mem::replace(place, start);
        }
        for (rule, &group) in self.rules.clone().into_iter().zip(groups) {
            self.rules[next[group] as usize] = rule;
            next[group] += 1;
        }
        self.ends = next;
    }

    pub fn terms(&self, range: &Range<u32>) -> &[Term] {
        &self.terms[range.start as usize..range.end as usize]
    }

    pub fn parties(&self, range: &Range<u32>) -> &[Party] {
        &self.parties[range.start as usize..range.end as usize]
    }

    /// The moves that the participant can take in the marking.
    pub fn moves(&self, party: &Party, marking: &[u64]) -> &[Move] {
        let state: StateId = party.field.get(marking);
        let moves = &self.moves[party.moves.clone()];
        let moves = &moves[moves.partition_point(|m| m.from < state)..];
        &moves[..moves.partition_point(|m| m.from == state)]
    }

    /// Writes the enabled rules to the front of `found`, which has room for all. Returns how many
    /// there are, and how many it looked at.
    #[inline]
    pub fn enabled(&self, layout: &Layout, marking: &[u64], found: &mut [u32]) -> (usize, usize) {
        let (mut count, mut looked) = (0, 0);
        let mut scan = |range: Range<u32>| {
            looked += range.len();
            let rules = &self.rules[range.start as usize..range.end as usize];
            for (number, rule) in range.zip(rules) {
                // No branch here: whether a guard holds cannot be predicted.
                found[count] = number;
                count += usize::from(rule.first.holds(marking));
            }
        };
        scan(0..self.ends.first().copied().unwrap_or(self.rules.len() as u32));
        if !self.ends.is_empty() {
            layout.differences(marking, &self.base, |c| scan(self.ends[c]..self.ends[c + 1]));
        }
        if self.terms.is_empty() && self.parties.is_empty() {
            return (count, looked);
        }
        let mut kept = 0;
        for index in 0..count {
            found[kept] = found[index];
            kept += usize::from(match &self.rules[found[index] as usize].rest {
                Rest::Nothing => true,
                Rest::Terms(terms) => self.terms(terms).iter().all(|term| term.holds(marking)),
                Rest::Parties(parties) => {
                    self.parties(parties).iter().all(|p| !self.moves(p, marking).is_empty())
                }
            });
        }
        (kept, looked + 4 * count)
    }
}

/// Makes one term for each word of these moves, which come in the order of their fields.
fn add_terms(terms: &mut Vec<Term>, moves: impl Iterator<Item = (Field, Move)>) -> (Term, Rest) {
    let start = terms.len();
    let mut term = Term::default();
    for (field, m) in moves {
        if term.mask != 0 && term.word != field.word() {
            terms.push(std::mem::take(&mut term));
        }
        term.word = field.word();
        term.mask |= field.mask();
        term.from |= field.encode(m.from);
        term.flip |= field.encode(m.from) ^ field.encode(m.to);
    }
    let others = start as u32..terms.len() as u32;
    (term, if others.is_empty() { Rest::Nothing } else { Rest::Terms(others) })
}
