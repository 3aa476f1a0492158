//! Three panels with logarithmic axes, where growth in proportion is a diagonal.

use plotters::coord::Shift;
use plotters::prelude::*;
use scanlua_benches::Result;

/// Okabe and Ito's blue, vermilion and green, which colour-blind readers can tell apart.
const COLORS: [RGBColor; 3] = [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115)];
const GREY: RGBColor = RGBColor(130, 130, 130);
const FONT: &str = "sans-serif";

pub struct Curve {
    pub name: String,
    pub points: Vec<(f64, f64)>,
}

impl Curve {
    pub fn new(name: &str) -> Self {
        Self { name: name.into(), points: Vec::new() }
    }

    /// As multiples of its first point.
    fn relative(&self) -> impl Iterator<Item = (f64, f64)> {
        self.points.iter().map(|(x, y)| (x / self.points[0].0, y / self.points[0].1))
    }
}

pub fn svg(times: &[Curve], memories: &[Curve], speeds: &[Curve]) -> Result<String> {
    let mut svg = String::new();
    {
        let page = SVGBackend::with_string(&mut svg, (1080, 360)).into_drawing_area();
        page.fill(&WHITE)?;
        let panels = page.split_evenly((1, 3));
        panel(&panels[0], "Time of a frame", "Load", 10.0, times)?;
        panel(&panels[1], "Peak memory", "Load", 10.0, memories)?;
        panel(&panels[2], "Speed", "Threads", 2.0, speeds)?;
        page.present()?;
    }
    Ok(svg)
}

/// The axes have a line at each power of `base`.
fn panel(area: &DrawingArea<SVGBackend, Shift>, title: &str, across: &str, base: f64, curves: &[Curve]) -> Result {
    let all = curves.iter().flat_map(Curve::relative);
    let (right, bottom, top) = all.fold((base, 1_f64, base), |(r, b, t), (x, y)| (r.max(x), b.min(y), t.max(y)));
    let axis = |low: f64, high: f64| {
        let powers = (0..).map(|exponent| base.powi(exponent)).take_while(|&power| power <= high * 1.05);
        (low..high * 1.05).log_scale().with_key_points(powers.collect())
    };
    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 20))
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(44)
        .build_cartesian_2d(axis(1.0, right), axis(bottom, top.max(right)))?;
    let multiple = |factor: &f64| format!("{factor:.0}×");
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_desc(across)
        .label_style((FONT, 16))
        .x_label_formatter(&multiple)
        .y_label_formatter(&multiple)
        .draw()?;

    let swatch = |style: ShapeStyle| move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style);
    let diagonal = DashedLineSeries::new([(1.0, 1.0), (right, right)], 5, 4, GREY.into());
    chart.draw_series(diagonal)?.label("In proportion").legend(swatch(GREY.into()));
    for (curve, color) in curves.iter().zip(COLORS) {
        let style = color.filled().stroke_width(2);
        let line = LineSeries::new(curve.relative(), style).point_size(3);
        chart.draw_series(line)?.label(&curve.name).legend(swatch(style));
    }
    let mut legend = chart.configure_series_labels();
    Ok(legend.position(SeriesLabelPosition::UpperLeft).label_font((FONT, 16)).draw()?)
}
