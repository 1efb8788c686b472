//! The Petri net of an instance in PNML (ISO/IEC 15909-2), as a place/transition net.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use crate::instance::{Instance, Place, Transition};
use crate::system::StateId;

const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";

impl Instance {
    /// Writes the [`net`](Self::net) as a PNML place/transition net named `title`.
    ///
    /// Such a net has one initial marking. A component that may start in several states therefore
    /// gets a further place, `Station#3 (start)`, with a transition into each of them.
    pub fn write_pnml(&self, title: &str, mut out: impl Write) -> io::Result<()> {
        let out = &mut out;
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, r#"<pnml xmlns="{GRAMMAR}/pnml">"#)?;
        writeln!(out, r#"  <net id="net" type="{GRAMMAR}/ptnet">"#)?;
        writeln!(out, "    {}", Name(title))?;
        writeln!(out, r#"    <page id="page">"#)?;
        for p in self.net().places() {
            let starts = self.components()[p.component].starts;
            let marked = starts.len() == 1 && starts.contains(p.state);
            let name = format!("{}@{}", self.component_name(p.component), self.state_name(p));
            place(out, &id(p), &name, marked)?;
        }
        for component in 0..self.size() {
            self.choice_of_start(out, component)?;
        }
        for (t, step) in self.net().transitions().enumerate() {
            let name = self.transition_name(&step);
            transition(out, &format!("t{t}"), &name, step.pre().map(id), step.post().map(id))?;
        }
        writeln!(out, "    </page>\n  </net>\n</pnml>")
    }

    fn choice_of_start(&self, out: &mut impl Write, component: usize) -> io::Result<()> {
        let starts = self.components()[component].starts;
        if starts.len() == 1 {
            return Ok(());
        }
        let (source, name) = (format!("p{component}-start"), self.component_name(component));
        place(out, &source, &format!("{name} (start)"), true)?;
        starts.iter().try_for_each(|state: StateId| {
            let target = Place { component, state };
            let label = format!("{name} starts in {}", self.state_name(target));
            let this = format!("start{component}-{}", state.index());
            transition(out, &this, &label, [source.clone()], [id(target)])
        })
    }

    fn transition_name(&self, step: &Transition) -> String {
        let moves: Vec<String> = (step.pre().zip(step.post()))
            .map(|(from, to)| format!("{} -> {}", self.state_name(from), self.state_name(to)))
            .collect();
        let actor = match step.interaction {
            Some(interaction) => self.interaction_name(interaction),
            None => self.component_name(step.shifts[0].component),
        };
        format!("{actor}: {}", moves.join(", "))
    }
}

fn id(place: Place) -> String {
    format!("p{}-{}", place.component, place.state.index())
}

fn place(out: &mut impl Write, id: &str, name: &str, marked: bool) -> io::Result<()> {
    let marking = if marked { "<initialMarking><text>1</text></initialMarking>" } else { "" };
    writeln!(out, r#"      <place id="{id}">{}{marking}</place>"#, Name(name))
}

fn transition(
    out: &mut impl Write,
    id: &str,
    name: &str,
    pre: impl IntoIterator<Item = String>,
    post: impl IntoIterator<Item = String>,
) -> io::Result<()> {
    writeln!(out, r#"      <transition id="{id}">{}</transition>"#, Name(name))?;
    let mut arc = |source: &str, target: &str| {
        writeln!(out, r#"      <arc id="{source}.{target}" source="{source}" target="{target}"/>"#)
    };
    pre.into_iter().try_for_each(|place| arc(&place, id))?;
    post.into_iter().try_for_each(|place| arc(id, &place))
}

/// A `name` label, whose content stays text.
struct Name<'a>(&'a str);

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<name><text>")?;
        for c in self.0.chars() {
            match c {
                '&' => f.write_str("&amp;")?,
                '<' => f.write_str("&lt;")?,
                '>' => f.write_str("&gt;")?,
                c => f.write_char(super::printable(c))?,
            }
        }
        f.write_str("</text></name>")
    }
}
