//! Invariants as sums that are true as they stand, with those of one shape given once.
//!
//! A bare sum is over all components of every instance. Any other names its components, and says
//! how they are linked.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use cl_core::family::Family;
use cl_core::instance::LocalPlace;
use cl_core::system::{ComponentTypeId, LocalSet};
use cl_core::wording::positions;

use super::page::{Page, abridge, count, grouped, separated};
use crate::report::Invariant;

/// Sums shown for one family, when a table has more than `ALL_UP_TO` in all.
const OF_A_FAMILY: usize = 4;
const ALL_UP_TO: usize = 8;
const LINKS: usize = 12;
const LONG_TERM: usize = 60;

/// A type, a weight, and the local states that have it.
type Term = (ComponentTypeId, usize, LocalSet);

pub(super) fn write(page: &mut Page, invariants: &[Invariant]) {
    let headings = [
        (true, "invariants of every instance:"),
        (false, "invariants of small instances, which the proof extends to larger ones:"),
    ];
    for (everywhere, heading) in headings {
        let rows = rows(invariants.iter().filter(|each| each.everywhere == everywhere));
        if !rows.is_empty() {
            page.paragraph(1, heading);
            page.table(2, &rows);
        }
    }
}

fn rows<'a>(invariants: impl Iterator<Item = &'a Invariant>) -> Vec<(String, Vec<String>)> {
    let kinds = grouped(
        invariants.map(|each| ((each.family, Vec::from_iter(each.terms().into_keys())), each)),
    );
    let most = if kinds.len() > ALL_UP_TO { OF_A_FAMILY } else { ALL_UP_TO };
    let mut rows = Vec::new();
    for (family, mut kinds) in grouped(kinds.into_iter().map(|((f, terms), all)| (f, (terms, all))))
    {
        kinds.sort_by_key(|(terms, _)| terms.len());
        for (_, alike) in kinds.iter().take(most) {
            let smallest =
                alike.iter().min_by_key(|each| each.instance.size()).expect("a group has one");
            let mut items = smallest.items();
            let others = if smallest.everywhere { 0 } else { alike.len() - 1 };
            items.extend((others > 0).then(|| format!("(and {others} like it)")));
            rows.push((
                family.to_string(),
                items.iter().flat_map(|item| breakable(item)).collect(),
            ));
        }
        let rest: usize = kinds.iter().skip(most).map(|(_, alike)| alike.len()).sum();
        if rest > 0 {
            rows.push((family.to_string(), vec![format!("... and {}", count(rest, "more set"))]));
        }
    }
    rows
}

/// A line breaks inside a term only if that is long.
fn breakable(term: &str) -> impl Iterator<Item = String> {
    term.split(|c| c == ' ' && term.len() > LONG_TERM).map(str::to_owned)
}

impl Invariant {
    /// `Fork@free(#0)`, `+ Philosopher@eating(#1, #2)`, `= 1`, and then where that holds.
    fn items(&self) -> Vec<String> {
        let terms =
            self.terms().into_iter().enumerate().map(|(i, ((ty, weight, locals), components))| {
                let plus = if i == 0 { "" } else { "+ " };
                let times = if weight == 1 { String::new() } else { format!("{weight} * ") };
                let named =
                    (!self.everywhere).then(|| format!("({})", positions(&components).join(" ")));
                format!("{plus}{times}{}{}", self.filter(ty, &locals), named.unwrap_or_default())
            });
        let mut items: Vec<String> = terms.chain([bound(self.family)]).collect();
        if !self.everywhere {
            items.extend((!self.holds_at_each_start()).then(|| "if it starts so,".to_owned()));
            items.push(format!("in an instance of {}", self.instance.size()));
            let links = self.links();
            items.extend((!links.is_empty()).then(|| "with".to_owned()));
            let name = |&link: &usize| self.instance.interaction_name(link);
            items.extend(separated(abridge(&links, LINKS, name, |_| "...".to_owned()), ","));
        }
        items
    }

    fn filter(&self, ty: ComponentTypeId, locals: &LocalSet) -> String {
        let text = self.instance.system().filter_text(ty, locals, &self.possible[ty.index()]);
        if text.contains(" or ") { format!("({text})") } else { text }
    }

    /// For each weight, the local states of the component that have it.
    fn weights(&self, component: usize) -> BTreeMap<usize, LocalSet> {
        let places = &self.local_places;
        let places = &places[places.partition_point(|(place, _)| place.component < component)..];
        let mut weights: BTreeMap<usize, LocalSet> = BTreeMap::new();
        for &(LocalPlace { local, .. }, weight) in
            places.iter().take_while(|(p, _)| p.component == component)
        {
            weights.entry(weight).or_default().insert(local);
        }
        weights
    }

    /// Each term, with the components that contribute it.
    fn terms(&self) -> BTreeMap<Term, Vec<usize>> {
        let mut terms: BTreeMap<Term, Vec<usize>> = BTreeMap::new();
        for (at, component) in self.instance.components().iter().enumerate() {
            for (weight, locals) in self.weights(at) {
                terms.entry((component.ty, weight, locals)).or_default().push(at);
            }
        }
        terms
    }

    fn holds_at_each_start(&self) -> bool {
        let counts = (0..self.instance.size()).fold(BTreeSet::from([0]), |counts, component| {
            let weights = self.weights(component);
            let weight =
                |local| weights.iter().find(|(_, set)| set.contains(local)).map_or(0, |w| *w.0);
            let own: BTreeSet<usize> =
                self.instance.local_starts(component).iter().map(weight).collect();
            counts.iter().flat_map(|a| own.iter().map(move |b| self.family.class(a + b))).collect()
        });
        counts.into_iter().all(|count| self.family.holds(count))
    }

    /// The interactions between counted components, or if there are none, those that name one.
    fn links(&self) -> Vec<usize> {
        let counted: BTreeSet<usize> = self.local_places.iter().map(|(p, _)| p.component).collect();
        let interactions = self.instance.interactions();
        let naming = |least: usize| {
            let names = |&at: &usize| {
                interactions[at].components.iter().filter(|c| counted.contains(c)).count() >= least
            };
            Vec::from_iter((0..interactions.len()).filter(names))
        };
        Some(naming(2)).filter(|links| !links.is_empty()).unwrap_or_else(|| naming(1))
    }

    /// What one component adds to the sum: `1 if idle, busy; 2 if full`. It is empty for nothing.
    #[doc(hidden)]
    pub fn share_of(&self, component: usize) -> String {
        let (id, ty) = (self.instance.components()[component].ty, self.instance.type_of(component));
        let share = |(weight, locals): (usize, LocalSet)| {
            let names = ty.state_names(ty.states_of(&locals));
            match ty.fields.is_empty() {
                true => format!("{weight} if {}", names.trim_matches(['{', '}'])),
                false => format!("{weight} if {}", self.filter(id, &locals)),
            }
        };
        Vec::from_iter(self.weights(component).into_iter().map(share)).join("; ")
    }
}

impl fmt::Display for Invariant {
    /// The set as a sum. If it [holds everywhere](Self::holds_everywhere), that is over all
    /// components: `Lock@free + Client@inside = 1`. Otherwise it names its components and their
    /// links: `Fork@free(#0) + Philosopher@eating(#1) = 1 in an instance of 4 with Left(#1, #0)`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.items().join(" "))
    }
}

fn bound(family: Family) -> String {
    match family {
        Family::Trap => ">= 1".into(),
        Family::Mutex => "= 1".into(),
        Family::Siphon => "= 0".into(),
        Family::AtMost(k) => format!("<= {k}"),
        Family::Exactly(k) => format!("= {k}"),
        Family::AtLeastTwo => ">= 2".into(),
        Family::Odd => "is odd".into(),
        Family::Even => "is even".into(),
        other => format!("is {other}"),
    }
}
