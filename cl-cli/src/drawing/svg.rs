//! A figure as SVG. The style sheet gives it its colours.

use maud::{Markup, Render, html};

use super::geometry::{Curve, Point, Rect};
use super::routes::{Route, Router};
use super::style::{Style, shortened, width};
use super::{Figure, Link, Node, layout};

/// Nodes, and ends of links, past which a drawing would show nothing and take long.
pub const MOST_NODES: usize = 1_000;
const MOST_ENDS: usize = 6_000;

impl Render for Figure {
    fn render(&self) -> Markup {
        let ends: usize = self.links.iter().map(|link| link.ends.len()).sum();
        if self.nodes.len() > MOST_NODES || ends > MOST_ENDS {
            return html! { p.undrawn { (self.description) ": too large to draw." } };
        }
        let style = Style::of(self);
        let spacing = style.spacing(self);
        let centres = layout::place(self.nodes.len(), &self.links, spacing);
        let boxes: Vec<Rect> =
            centres.into_iter().map(|centre| Rect { centre, size: spacing.node }).collect();
        let mut router = Router::new(&boxes, style);
        let routes = router.route(&self.links);
        let text = |(i, node): (usize, &Node)| match style.dots {
            true => router.beside(i, Point::new(width(node.widest, 6.2), 12.0)),
            false => boxes[i],
        };
        let texts: Vec<Rect> = self.nodes.iter().enumerate().map(text).collect();
        let drawn = boxes.iter().chain(&texts).copied().chain(routes.iter().map(|r| r.label));
        let curves =
            routes.iter().flat_map(|route| &route.curves).flat_map(|curve| curve.samples());
        let view = Rect::around(drawn.chain(curves)).grown(22.0);
        html! {
            svg.figure.dots[style.dots].quiet[style.quiet] role="img" aria-label=(self.description)
                viewBox={ (view.low()) " " (view.size) } width=(pixels(view.size.x)) height=(pixels(view.size.y)) {
                @for (link, route) in self.links.iter().zip(&routes) { (draw_link(link, route, style)) }
                @for (i, node) in self.nodes.iter().enumerate() {
                    g class={ "node " (node.class) } data-tone=(node.tone) transform=(at(boxes[i].centre)) {
                        @if style.dots {
                            (dot(node, i, spacing.node, texts[i].centre - boxes[i].centre))
                        } @else {
                            (card(node, spacing.node))
                        }
                    }
                }
            }
        }
    }
}

fn card(node: &Node, size: Point) -> Markup {
    let captioned = !node.caption.is_empty();
    html! {
        title { (if captioned { &node.caption } else { &node.text }) }
        rect.shape x=(pixels(-size.x / 2.0)) y=(pixels(-size.y / 2.0)) width=(pixels(size.x))
            height=(pixels(size.y)) rx=(if captioned { 10 } else { 16 }) {}
        @if captioned { text.caption y="-10" { (shortened(&node.caption)) } }
        text.text y=(if captioned { 8 } else { 0 }) { (shortened(&node.text)) }
    }
}

fn dot(node: &Node, number: usize, size: Point, text: Point) -> Markup {
    html! {
        title { (if node.caption.is_empty() { &node.text } else { &node.caption }) }
        circle.shape r=(pixels(size.x / 2.0)) {}
        text.caption { (number) }
        text.text transform=(at(text)) { (shortened(&node.text)) }
    }
}

fn draw_link(link: &Link, route: &Route, style: Style) -> Markup {
    let Rect { centre, size } = route.label;
    html! {
        g.link {
            title { (link.title) }
            path.line d={ @for curve in &route.curves { (curve) } } {}
            @if let [curve] = route.curves[..] {
                path.head d=(head(curve, if style.quiet { 7.0 } else { 9.0 })) {}
            } @else {
                rect.knot x=(pixels(centre.x - size.x / 2.0)) y=(pixels(centre.y - size.y / 2.0))
                    width=(pixels(size.x)) height=(pixels(size.y)) rx="8" {}
            }
            text.label transform=(at(centre)) { (shortened(&link.label)) }
        }
    }
}

/// The arrowhead at the end of a curve.
fn head(Curve([.., before, tip]): Curve, length: f64) -> String {
    let back = (before - tip).unit() * length;
    let side = back.normal() * 0.42;
    format!("M{tip}L{}L{}Z", tip + back + side, tip + back - side)
}

fn at(point: Point) -> String {
    format!("translate({point})")
}

fn pixels(value: f64) -> String {
    format!("{value:.1}")
}
