//! Easy, hard, easy: sat share and cost against the count, on both sides of one phase transition.

use std::collections::BTreeMap;

use super::lines::{Facet, Lines, Observation, Styles};
use super::quantities::{self, Cost};
use super::subject::Subject;
use crate::experiment::Cell;
use crate::report::analysis::Report;
use crate::report::axis::Axis;
use crate::report::chart::{Datum, Estimate, Figure, Panel, Plot, Ranges, Series, all_data, x_values, y_values};
use crate::report::style::GUIDE;
use crate::schema::Summary;
use crate::tabular::Text;

/// A figure for each setting of the parameters, at the experiment's own sweep or else at the first in the rows.
pub(super) fn figures(report: &Report, styles: &Styles) -> Vec<Figure> {
    let mut by_cell: BTreeMap<Cell, Vec<&Summary>> = BTreeMap::new();
    for summary in &report.sweep {
        let Some(cell) = summary.cell() else { continue };
        by_cell.entry(cell).or_default().push(summary);
    }
    let own = report.experiment().and_then(|experiment| experiment.sweep.as_ref());
    let first = by_cell.keys().next().map(|cell| (cell.point, cell.family.clone()));
    let wanted = own.map(|sweep| (sweep.point, sweep.family.clone())).or(first);
    by_cell.retain(|cell, _| Some((cell.point, cell.family.clone())) == wanted);

    let mut figures = Vec::new();
    for (cell, summaries) in &by_cell {
        let sweep = SweepFigures { report, styles, cell, summaries };
        figures.extend(Cost::all(report).into_iter().filter_map(|cost| sweep.figure(cost)));
    }
    figures
}

struct SweepFigures<'a> {
    report: &'a Report<'a>,
    styles: &'a Styles<'a>,
    cell: &'a Cell,
    summaries: &'a [&'a Summary],
}

impl SweepFigures<'_> {
    fn lines(&self, cost: Cost, estimate: &dyn Fn(&Summary) -> Option<Estimate>) -> Option<Lines> {
        let observe = |(summary, solver): (&Summary, Option<&Text>)| {
            Some(Observation {
                subject: Subject::apart_from_point(self.cell),
                solver: solver.cloned(),
                datum: Datum { x: summary.count? as f64, y: estimate(summary)? },
                instances: summary.instances,
            })
        };
        let observations = cost.lines_from(self.summaries.iter().copied()).into_iter().filter_map(observe);
        Facet::of(observations.collect()).map(|facet| facet.lines(self.styles))
    }

    fn figure(&self, cost: Cost) -> Option<Figure> {
        let Lines { series: mut costs, subjects, mut legend, introduction, sample_sizes, .. } =
            self.lines(cost, &|summary| cost.typical(summary))?;
        let is_measure = matches!(cost, Cost::Measure { .. });
        // Both panels have the same solvers, and so the same styles.
        let shares = self.lines(cost, &|summary| {
            quantities::sat_share(summary).filter(|_| is_measure || cost.median(summary).is_some())
        });
        let mut shares = shares.map(|lines| lines.series).unwrap_or_default();
        // A measure that needs a plan ends before the shares do.
        let counts = [x_values(&costs), x_values(&shares)].concat();
        let x = Axis::linear(&quantities::constraints_label(self.report, &subjects), &counts, 1.0);
        let cost_axis = cost.axis(&cost.axis_label("Median"), &y_values(&costs));
        let data = all_data(&costs).chain(all_data(&shares));
        legend.extend(quantities::flag_legend(&mut data.map(|datum| datum.y), "incomplete"));
        if let Some(row) = self.report.tables.pt.get(self.cell) {
            for series in [&mut shares, &mut costs] {
                let data = [f64::MIN_POSITIVE, f64::MAX].map(|y| Datum::at(row.count as f64, y)).into();
                series.insert(0, Series::guide(GUIDE, data));
            }
            legend.push(("calibrated count".into(), GUIDE));
        }
        let setting = Subject(Subject::apart_from_point(self.cell).0.split_off(1));
        let (stem, title, ranges) = if is_measure {
            (
                "transition",
                format!("{} across the transition", cost.title()),
                format!("Mean with {}", cost.typical_words().1),
            )
        } else {
            ("easy-hard-easy", "Easy, hard, easy".into(), "Bands are 95% intervals and quartiles".into())
        };
        Some(Figure {
            name: setting.file_name(&cost.file_name(stem)),
            title: format!("{title} at {}", self.cell.point),
            subtitle: format!("{introduction}{sample_sizes} instances a count. {ranges}"),

            plot: Plot::Panels(vec![
                Panel { x: x.clone(), y: quantities::share_axis(), series: shares, ranges: Ranges::Bands },
                Panel { x, y: cost_axis, series: costs, ranges: Ranges::Bands },
            ]),
            legend,
        })
    }
}
