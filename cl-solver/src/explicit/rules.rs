//! An instance's transitions, compiled to masks and filed by what could enable them.
//!
//! Most components of a large instance are in the state in which they started. So a rule that the
//! first start does not enable is filed under a participant that has to move first, and is looked
//! at only in markings where that one has.

use std::ops::Range;

use cl_core::instance::Instance;
use cl_core::system::{ComponentTypeId, InteractionType, LabelId, LocalMove, System};

use super::cases::FEW_CASES;
use super::layout::{Field, Layout};

/// A source with more transitions than this is not multiplied out.
const MOST_MASKED: usize = 6;
/// Up to this many rules, it is quickest to look at them all.
const FEW_RULES: usize = 64;

/// What a transition needs of one word, and what it does there.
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

/// A participant with all its moves with one label.
#[derive(Clone, Debug)]
struct Party {
    component: usize,
    field: Field,
    ty: ComponentTypeId,
    label: LabelId,
}

/// One transition, or all those of one case or source.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    first: Term,
    pub rest: Rest,
    /// An interaction, or past those, a component that takes an internal step.
    pub source: u32,
    pub case: u32,
}

#[derive(Clone, Debug)]
pub(super) enum Rest {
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
    system: System,
    base: Vec<u64>,
    /// How many rules are a [`Rest::Firing`].
    pub firings: usize,
}

/// The participants of a source that is compiled, each with its label in one case.
pub(super) fn named(
    instance: &Instance,
    source: usize,
    case: usize,
) -> impl Iterator<Item = (usize, LabelId)> {
    let joint = instance.interactions().get(source).into_iter().flat_map(move |atom| {
        let labels = &instance.system()[atom.ty].cases[case].labels;
        atom.components.iter().copied().zip(labels.iter().copied())
    });
    let alone = source.checked_sub(instance.interactions().len());
    joint.chain(alone.map(|component| (component, LabelId::INTERNAL)))
}

/// For how many cases an interaction gets rules, unless it is not compiled.
fn compiled_cases(ty: &InteractionType) -> Option<usize> {
    (!ty.is_wide() && ty.cases.len() <= FEW_CASES).then_some(ty.cases.len())
}

impl Rules {
    /// A bound on the memory that compiling takes, known beforehand.
    pub fn most_bytes(instance: &Instance) -> usize {
        let ports = instance.interactions().iter().map(|atom| {
            compiled_cases(&instance.system()[atom.ty])
                .map_or(1, |cases| cases * atom.components.len())
        });
        (ports.sum::<usize>() + instance.size()) * MOST_MASKED * size_of::<Rule>()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.rules[..])
            + size_of_val(&self.terms[..])
            + size_of_val(&self.parties[..])
            + size_of_val(&self.ends[..])
    }

    pub fn new(instance: &Instance, layout: &Layout, base: Vec<u64>) -> Self {
        let (system, interactions) = (instance.system(), instance.interactions());
        let rules = Vec::with_capacity(interactions.len());
        let (ends, terms, parties) = Default::default();
        let mut this =
            Self { rules, ends, terms, parties, system: system.clone(), base, firings: 0 };
        let (mut parties, mut groups) = (Vec::new(), Vec::with_capacity(interactions.len()));
        let mut filed = vec![0u32; instance.size() + 1];
        let mut note = |late: &mut dyn Iterator<Item = &Party>| {
            let group = late.map(|party| party.component + 1).min_by_key(|&group| filed[group]);
            filed[group.unwrap_or(0)] += 1;
            groups.push(group.unwrap_or(0));
        };
        for source in 0..interactions.len() + instance.size() {
            let cases = match interactions.get(source) {
                Some(atom) if !atom.can_fire() => Some(0),
                Some(atom) => compiled_cases(&system[atom.ty]),
                None => Some(1),
            };
            let Some(cases) = cases else {
                this.rules.push(Rule {
                    first: Term::default(),
                    rest: Rest::Firing,
                    source: source as u32,
                    case: 0,
                });
                this.firings += 1;
                note(&mut std::iter::empty());
                continue;
            };
            for case in 0..cases {
                parties.clear();
                parties.extend(named(instance, source, case).map(|(component, label)| {
                    let (field, ty) =
                        (layout.fields[component], instance.components()[component].ty);
                    Party { component, field, ty, label }
                }));
                parties.sort_unstable_by_key(|party| party.component);
                this.add_case(source as u32, case as u32, &parties, &mut note);
            }
        }
        if this.rules.len() > FEW_RULES {
            this.file(&groups, filed);
        }
        this
    }

    /// Adds the rules of one case. For each, `note` gets the parties that are not ready at the start.
    fn add_case(
        &mut self,
        source: u32,
        case: u32,
        parties: &[Party],
        note: &mut impl FnMut(&mut dyn Iterator<Item = &Party>),
    ) {
        let all_moves = |party: &Party| self.system[party.ty].behaviour.moves(party.label);
        let ways = parties.iter().fold(1usize, |ways, p| ways.saturating_mul(all_moves(p).len()));
        if ways > MOST_MASKED {
            let start = self.parties.len() as u32;
            self.parties.extend_from_slice(parties);
            let rest = Rest::Parties(start..self.parties.len() as u32);
            self.rules.push(Rule { first: Term::default(), rest, source, case });
            return note(&mut parties.iter().filter(|p| self.moves(p, &self.base).is_empty()));
        }
        for way in 0..ways {
            let chosen = parties.iter().scan(way, |digits, party| {
                let moves = all_moves(party);
                let m = moves[*digits % moves.len()];
                *digits /= moves.len();
                Some((party, m))
            });
            let late = chosen.clone().filter(|(party, m)| party.field.get(&self.base) != m.from);
            note(&mut late.map(|(party, _)| party));
            let (first, rest) = add_terms(&mut self.terms, chosen.map(|(p, m)| (p.field, m)));
            self.rules.push(Rule { first, rest, source, case });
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

    /// The moves that the participant can take in the marking.
    #[inline]
    fn moves(&self, party: &Party, marking: &[u64]) -> &[LocalMove] {
        self.system[party.ty].behaviour.moves_from(party.label, party.field.get(marking))
    }

    /// Turns a marking into its next successor by a compiled rule that it enables, and says whether
    /// there are more. `digits` has the move that each party takes next.
    #[inline(always)]
    pub fn fire(&self, rule: &Rule, digits: &mut Vec<usize>, marking: &mut [u64]) -> bool {
        marking[rule.first.word] ^= rule.first.flip;
        match &rule.rest {
            Rest::Nothing | Rest::Firing => {}
            Rest::Terms(terms) => {
                self.terms(terms).iter().for_each(|term| marking[term.word] ^= term.flip);
            }
            Rest::Parties(parties) => return self.choose(self.parties(parties), digits, marking),
        }
        false
    }

    fn choose(&self, parties: &[Party], digits: &mut Vec<usize>, marking: &mut [u64]) -> bool {
        digits.resize(parties.len(), 0);
        let mut carry = true;
        for (party, digit) in parties.iter().zip(digits) {
            let moves = self.moves(party, marking);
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
            kept += usize::from(match &self.rules[found[index] as usize].rest {
                Rest::Nothing | Rest::Firing => true,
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
fn add_terms(
    terms: &mut Vec<Term>,
    moves: impl Iterator<Item = (Field, LocalMove)>,
) -> (Term, Rest) {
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
