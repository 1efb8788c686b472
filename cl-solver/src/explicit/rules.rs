//! An instance's transitions, compiled to masks and filed by what could enable them.
//!
//! A *rule* here is a guarded command on packed markings, and not a rule of the spec. The commonest
//! kind compares some bits of one word, and flips some.
//!
//! Most components of a large instance are in the state in which they started. So a rule that the
//! first start does not enable is filed under a participant that has to move first, and is looked
//! at only in markings where that one has.

use std::ops::Range;

use cl_core::lower::Table;
use cl_core::system::LocalMove;

use super::layout::{Field, Layout};
use super::sources::{Kind, Sources};
use crate::tuning::explicit::{FEW_RULES, FEW_TRANSITIONS, MOST_MASKS};

/// What a step needs of one word, and what it does there.
#[derive(Clone, Copy, Debug, Default)]
struct Term {
    word: usize,
    mask: u64,
    from: u64,
    flip: u64,
}

impl Term {
    #[inline]
    fn holds(&self, marking: &[u64]) -> bool {
        marking[self.word] & self.mask == self.from
    }
}

/// A participant with all its moves.
#[derive(Clone, Debug)]
struct Party {
    component: usize,
    field: Field,
    table: Table,
}

impl Party {
    /// The moves that it can take in the marking.
    #[inline]
    fn moves(&self, marking: &[u64]) -> &[LocalMove] {
        self.table.moves_from(self.field.get(marking))
    }
}

/// One combination of moves, or all those of one transition or source.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    first: Term,
    pub remainder: Remainder,
    pub source: u32,
}

/// What a rule has besides its first term.
#[derive(Clone, Debug)]
pub(super) enum Remainder {
    /// The first term is all of it.
    Nothing,
    /// Its terms in other words.
    Terms(Range<u32>),
    /// Its participants, of which each takes any move that it has. The first term is empty.
    Parties(Range<u32>),
    /// The source is not compiled, so the rule counts as enabled in every marking.
    Firing,
}

#[derive(Debug)]
pub(super) struct Rules {
    /// Those that are always looked at, and then those filed under each component.
    pub rules: Vec<Rule>,
    /// Where each of those groups ends. Empty if all rules are in the first.
    ends: Vec<u32>,
    terms: Vec<Term>,
    parties: Vec<Party>,
    /// The start by which the rules are filed.
    base: Vec<u64>,
}

/// Whether the transitions of a kind get rules of their own.
fn is_compiled(kind: &Kind) -> bool {
    kind.names_everybody && kind.transitions.len() <= FEW_TRANSITIONS
}

impl Rules {
    /// A bound on the memory that compiling takes, known beforehand.
    pub fn most_bytes(sources: &Sources) -> usize {
        let ports = sources.active().map(|source| match sources.kind(source) {
            kind if is_compiled(kind) => kind.transitions.len() * sources.atom(source).len(),
            _ => 1,
        });
        ports.sum::<usize>() * MOST_MASKS * size_of::<Rule>()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.rules[..])
            + size_of_val(&self.terms[..])
            + size_of_val(&self.parties[..])
            + size_of_val(&self.ends[..])
    }

    pub fn new(sources: &Sources, layout: &Layout, base: Vec<u64>) -> Self {
        let (rules, ends, terms, parties) = Default::default();
        let mut this = Self { rules, ends, terms, parties, base };
        let (mut parties, mut groups) = (Vec::new(), Vec::new());
        let mut filed = vec![0u32; layout.fields.len() + 1];
        // A rule goes under the participant that has the fewest so far, or in group 0 if none has
        // to move.
        let mut note = |waiting: &mut dyn Iterator<Item = &Party>| {
            let group = waiting.map(|party| party.component + 1).min_by_key(|&group| filed[group]);
            filed[group.unwrap_or(0)] += 1;
            groups.push(group.unwrap_or(0));
        };
        for source in sources.active() {
            let (kind, atom, source) = (sources.kind(source), sources.atom(source), source as u32);
            if !is_compiled(kind) {
                this.rules.push(Rule {
                    first: Term::default(),
                    remainder: Remainder::Firing,
                    source,
                });
                note(&mut std::iter::empty());
                continue;
            }
            for transition in &kind.transitions {
                parties.clear();
                parties.extend(atom.iter().zip(&transition.singles).map(|(&component, single)| {
                    Party {
                        component,
                        field: layout.fields[component],
                        table: single.table.clone(),
                    }
                }));
                this.add_transition(source, &mut parties, &mut note);
            }
        }
        if this.rules.len() > FEW_RULES {
            this.file(&groups, filed);
        }
        this
    }

    /// Adds the rules of a transition. For each, `note` gets the parties that the start does not enable.
    fn add_transition(
        &mut self,
        source: u32,
        parties: &mut [Party],
        note: &mut impl FnMut(&mut dyn Iterator<Item = &Party>),
    ) {
        let counts = parties.iter().map(|party| party.table.moves().len());
        let combinations = counts.fold(1, usize::saturating_mul);
        if combinations > MOST_MASKS {
            let start = self.parties.len() as u32;
            self.parties.extend_from_slice(parties);
            let remainder = Remainder::Parties(start..self.parties.len() as u32);
            self.rules.push(Rule { first: Term::default(), remainder, source });
            return note(&mut parties.iter().filter(|p| p.moves(&self.base).is_empty()));
        }
        parties.sort_unstable_by_key(|party| party.component);
        for combination in 0..combinations {
            let chosen = parties.iter().scan(combination, |digits, party| {
                let moves = party.table.moves();
                let m = moves[*digits % moves.len()];
                *digits /= moves.len();
                Some((party, m))
            });
            let waiting = chosen.clone().filter(|(party, m)| party.field.get(&self.base) != m.from);
            note(&mut waiting.map(|(party, _)| party));
            let (first, remainder) = add_terms(&mut self.terms, chosen.map(|(p, m)| (p.field, m)));
            self.rules.push(Rule { first, remainder, source });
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

    fn terms(&self, range: &Range<u32>) -> &[Term] {
        &self.terms[range.start as usize..range.end as usize]
    }

    fn parties(&self, range: &Range<u32>) -> &[Party] {
        &self.parties[range.start as usize..range.end as usize]
    }

    /// Turns a marking into its next successor by a compiled rule that it enables, and says whether
    /// there are more. `digits` has the move that each party takes next.
    #[inline(always)]
    pub fn fire(&self, rule: &Rule, digits: &mut Vec<usize>, marking: &mut [u64]) -> bool {
        marking[rule.first.word] ^= rule.first.flip;
        match &rule.remainder {
            Remainder::Nothing | Remainder::Firing => {}
            Remainder::Terms(terms) => {
                self.terms(terms).iter().for_each(|term| marking[term.word] ^= term.flip);
            }
            Remainder::Parties(parties) => {
                return self.choose(self.parties(parties), digits, marking);
            }
        }
        false
    }

    /// Fires the combination of moves that `digits` names, and counts on. It goes in the order of
    /// [`Firing`](super::firing::Firing), so that a trace finds a step again with no more work than
    /// the search took.
    fn choose(&self, parties: &[Party], digits: &mut Vec<usize>, marking: &mut [u64]) -> bool {
        digits.resize(parties.len(), 0);
        let mut carry = true;
        for (party, digit) in parties.iter().zip(digits).rev() {
            let moves = party.moves(marking);
            party.field.set(marking, moves[*digit].to);
            if carry {
                carry = *digit + 1 == moves.len();
                *digit = if carry { 0 } else { *digit + 1 };
            }
        }
        !carry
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
            kept += usize::from(self.remainder_holds(&self.rules[found[index] as usize], marking));
        }
        (kept, looked + 4 * count)
    }

    /// Whether one of the first few rules shows that the marking has a step, as it mostly does.
    #[inline]
    pub fn has_obvious_step(&self, marking: &[u64]) -> bool {
        self.rules.iter().take(FEW_RULES).any(|rule| {
            rule.first.holds(marking)
                && !matches!(rule.remainder, Remainder::Firing)
                && self.remainder_holds(rule, marking)
        })
    }

    #[inline]
    fn remainder_holds(&self, rule: &Rule, marking: &[u64]) -> bool {
        match &rule.remainder {
            Remainder::Nothing | Remainder::Firing => true,
            Remainder::Terms(terms) => self.terms(terms).iter().all(|term| term.holds(marking)),
            Remainder::Parties(all) => {
                self.parties(all).iter().all(|p| !p.moves(marking).is_empty())
            }
        }
    }
}

/// Makes one term for each word of these moves, which come in the order of their fields.
fn add_terms(
    terms: &mut Vec<Term>,
    moves: impl Iterator<Item = (Field, LocalMove)>,
) -> (Term, Remainder) {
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
    (term, if others.is_empty() { Remainder::Nothing } else { Remainder::Terms(others) })
}
