//! The Petri net of an instance in PNML (ISO/IEC 15909-2), as a place/transition net.

use std::fmt::{self, Write as _};
use std::io::{self, Write};

use super::text::printable;
use crate::instance::{Bundle, Firing, Instance, LocalNet, LocalPlace};

const GRAMMAR: &str = "http://www.pnml.org/version-2009/grammar";
/// The places and arcs past which a net is not written: about a gigabyte of text.
const MOST: usize = 10_000_000;

impl Instance {
    /// Writes the Petri net as a PNML place/transition net named `title`.
    ///
    /// It is the [`net`](Self::net), but a component with variables has a place for each state and
    /// values that its own moves reach. Such a net has one initial marking. A component that has
    /// several starts therefore gets a further place, `Station#3 (start)`, with a transition into
    /// each of them.
    ///
    /// # Errors
    ///
    /// Those of `out`, and [`FileTooLarge`](io::ErrorKind::FileTooLarge), with nothing written, for
    /// a net of more than ten million places and arcs.
    pub fn write_pnml(&self, title: &str, out: impl Write) -> io::Result<()> {
        self.pnml(title)?.write(out)
    }

    /// The net, unless it is too large to write.
    #[doc(hidden)]
    pub fn pnml<'a>(&'a self, title: &'a str) -> io::Result<Pnml<'a>> {
        let net = LocalNet::new(self);
        let places =
            (0..self.size()).map(|c| net.locals(c).len() + 2 * (self.local_starts(c).len() - 1));
        let arcs =
            LocalNet::new(self).into_bundles().map(|bundle| bundle.arcs().max(bundle.size() / 2));
        match places.chain(arcs).try_fold(MOST, usize::checked_sub) {
            Some(_) => Ok(Pnml { instance: self, net, title }),
            None => Err(io::Error::new(
                io::ErrorKind::FileTooLarge,
                format!("the net would have more than {MOST} places and arcs"),
            )),
        }
    }
}

/// A net that is small enough to write. It can be far larger than its instance, so it is never
/// held whole.
#[derive(Debug)]
pub struct Pnml<'a> {
    instance: &'a Instance,
    net: LocalNet<'a>,
    title: &'a str,
}

impl Pnml<'_> {
    pub fn write(self, mut out: impl Write) -> io::Result<()> {
        let (out, instance) = (&mut out, self.instance);
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        writeln!(out, r#"<pnml xmlns="{GRAMMAR}/pnml">"#)?;
        writeln!(out, r#"  <net id="net" type="{GRAMMAR}/ptnet">"#)?;
        writeln!(out, "    {}", Name(self.title))?;
        writeln!(out, r#"    <page id="page">"#)?;
        for p in self.net.places() {
            let starts = instance.local_starts(p.component);
            let marked = starts.contains(p.local) && starts.iter().nth(1).is_none();
            let name = format!("{}{}", instance.component_name(p.component), suffix(instance, p));
            place(out, &id(p), &name, marked)?;
        }
        for component in 0..instance.size() {
            choice_of_start(out, instance, component)?;
        }
        for (t, firing) in self.net.into_bundles().flat_map(Bundle::firings).enumerate() {
            let name = transition_name(instance, &firing);
            transition(out, &format!("t{t}"), &name, firing.pre().map(id), firing.post().map(id))?;
        }
        writeln!(out, "    </page>\n  </net>\n</pnml>")
    }
}

fn choice_of_start(out: &mut impl Write, instance: &Instance, component: usize) -> io::Result<()> {
    let starts = instance.local_starts(component);
    if starts.len() == 1 {
        return Ok(());
    }
    let (source, name) = (format!("p{component}-start"), instance.component_name(component));
    place(out, &source, &format!("{name} (start)"), true)?;
    starts.iter().try_for_each(|local| {
        let target = LocalPlace { component, local };
        let label = format!("{name} starts in {}", bare(instance, target));
        let this = format!("start{component}-{}", local.index());
        transition(out, &this, &label, [source.clone()], [id(target)])
    })
}

fn transition_name(instance: &Instance, firing: &Firing) -> String {
    let Firing { step, .. } = firing;
    let moves = firing.pre().zip(firing.post()).take(step.shifts.len());
    let moves: Vec<String> = moves
        .map(|(from, to)| format!("{} -> {}", bare(instance, from), bare(instance, to)))
        .collect();
    let actor = match step.interaction {
        Some(_) => instance.step_name(step),
        None => instance.component_name(step.shifts[0].component),
    };
    format!("{actor}: {}", moves.join(", "))
}

fn suffix(instance: &Instance, place: LocalPlace) -> String {
    instance.system().local_suffix(instance.components()[place.component].ty, place.local)
}

fn bare(instance: &Instance, place: LocalPlace) -> String {
    suffix(instance, place).trim_start_matches('@').to_owned()
}

fn id(place: LocalPlace) -> String {
    format!("p{}-{}", place.component, place.local.index())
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
                c => f.write_char(printable(c))?,
            }
        }
        f.write_str("</text></name>")
    }
}
