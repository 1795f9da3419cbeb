//! A sweep as a picture: the edges kept, and the real stretch, against the stretch asked for.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::axis::Axis;
use super::table::{caption, exactly};
use crate::api::figures::grouped;
use crate::spanners::sweep::rows::{Sweep, SweepRow};

const SIZE: (u32, u32) = (960, 400);
const CAPTION_HEIGHT: u32 = 28;
const FONT: (&str, u32) = ("sans-serif", 16);
/// The real stretch has ticks here too, as it lies below the stretches that were asked for.
const ROUND_STRETCHES: [f64; 6] = [1.0, 1.1, 1.2, 1.5, 2.0, 5.0];
/// From Okabe and Ito's palette, which the colour-blind can tell apart.
const BLUE: RGBColor = RGBColor(0, 114, 178);
const VERMILION: RGBColor = RGBColor(213, 94, 0);
const GREY: RGBColor = RGBColor(130, 130, 130);

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Chart<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<Axis, Axis>>;
type Drawn<T = ()> = Result<T, DrawingAreaErrorKind<std::io::Error>>;

impl Sweep {
    /// A picture of the edges kept and of the real stretch, against the stretch asked for. It needs the
    /// feature `plot`.
    ///
    /// ```
    /// let sweep = spanflow::Edges::from_tuples(&[(1, 2, 1.0)]).sweep(&Default::default())?;
    /// assert!(sweep.to_svg().starts_with("<svg"));
    /// # Ok::<(), spanflow::Error>(())
    /// ```
    pub fn to_svg(&self) -> String {
        let mut svg = String::new();
        draw(
            self,
            &SVGBackend::with_string(&mut svg, SIZE).into_drawing_area(),
        )
        .expect("a string takes any drawing");
        svg
    }
}

fn draw(sweep: &Sweep, page: &Area<'_>) -> Drawn {
    let mut rows = sweep.rows.clone();
    rows.sort_by(|a, b| a.stretch.total_cmp(&b.stretch));
    page.fill(&WHITE)?;
    let (charts, foot) = page.split_vertically(SIZE.1 - CAPTION_HEIGHT);
    foot.draw_text(&caption(sweep), &FONT.into_font().color(&GREY), (16, 4))?;
    let (left, right) = charts.split_horizontally(SIZE.0 / 2);
    draw_edges(&left, &rows)?;
    draw_stretches(&right, &rows)?;
    page.present()
}

fn draw_edges(area: &Area<'_>, rows: &[SweepRow]) -> Drawn {
    let edges = |row: &SweepRow| row.edges as f64;
    let (least, greatest) = extent(rows, edges);
    let axis = Axis::of_counts(least, greatest);
    let label = |count: &f64| grouped(*count as u64);
    let mut chart = chart(area, rows, ("edges kept", axis), label)?;
    curve(&mut chart, rows, edges, (BLUE.into(), 2, "edges"))
}

fn draw_stretches(area: &Area<'_>, rows: &[SweepRow]) -> Drawn {
    let greatest = extent(rows, |row| row.stretch).1.max(ROUND_STRETCHES[1]);
    let marked = rows.iter().map(|row| row.stretch).chain(ROUND_STRETCHES);
    let axis = Axis::of_stretches(1.0..greatest, marked);
    let mut chart = chart(area, rows, ("real stretch of pairs", axis), stretch_label)?;
    // Curves often coincide, so each is thinner than the one below it.
    curve(
        &mut chart,
        rows,
        |row| row.stretch,
        (GREY.mix(0.4), 6, "asked for"),
    )?;
    curve(
        &mut chart,
        rows,
        |row| row.worst_stretch,
        (VERMILION.into(), 3, "worst"),
    )?;
    curve(
        &mut chart,
        rows,
        |row| row.mean_stretch,
        (BLUE.into(), 1, "mean"),
    )?;
    (chart.configure_series_labels())
        .position(SeriesLabelPosition::UpperLeft)
        .label_font(FONT)
        .draw()
}

/// An empty chart over the stretches of the `rows`, given its vertical axis with a title and a way to label ticks.
fn chart<'a, 'b>(
    area: &'a Area<'b>,
    rows: &[SweepRow],
    (title, vertical): (&str, Axis),
    label: fn(&f64) -> String,
) -> Drawn<Chart<'a, 'b>> {
    let (least, greatest) = extent(rows, |row| row.stretch);
    let horizontal = Axis::of_stretches(least..greatest, rows.iter().map(|row| row.stretch));
    let label_width = 8 * label(&Ranged::range(&vertical).end.round()).len().max(4) as u32;
    let mut chart = ChartBuilder::on(area)
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(label_width.min(100) + 34)
        .build_cartesian_2d(horizontal, vertical)?;
    (chart.configure_mesh())
        .x_desc("stretch asked for")
        .y_desc(title)
        .x_label_formatter(&stretch_label)
        .y_label_formatter(&label)
        .label_style(FONT)
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;
    Ok(chart)
}

/// A line of some width in pixels, with a dot for each row.
fn curve(
    chart: &mut Chart<'_, '_>,
    rows: &[SweepRow],
    value: fn(&SweepRow) -> f64,
    (colour, width, name): (RGBAColor, u32, &str),
) -> Drawn {
    let style = colour.filled().stroke_width(width);
    let line = LineSeries::new(rows.iter().map(|row| (row.stretch, value(row))), style);
    (chart.draw_series(line.point_size(width.min(3) + 2))?)
        .label(name)
        .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    Ok(())
}

/// To four digits, as a computed stretch has a long tail.
fn stretch_label(stretch: &f64) -> String {
    exactly(format!("{stretch:.3e}").parse().unwrap_or(*stretch))
}

/// The least and the greatest of a column, or 1 and 1 without rows.
fn extent(rows: &[SweepRow], value: fn(&SweepRow) -> f64) -> (f64, f64) {
    let extreme = |pick| rows.iter().map(value).reduce(pick).unwrap_or(1.0);
    (extreme(f64::min as fn(f64, f64) -> f64), extreme(f64::max))
}
