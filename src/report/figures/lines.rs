//! Turns observations into the lines of one figure or, where they are too many, of several.
//!
//! Colour tells subjects apart, and stroke and marker the solvers. What one of them does not need, the other uses.

use std::collections::BTreeMap;

use super::quantities::{flag_legend, sample_sizes};
use super::subject::Subject;
use crate::experiment::FamilyName;
use crate::model::distinct;
use crate::report::analysis::Report;
use crate::report::axis::Axis;
use crate::report::chart::{Datum, Figure, Legend, Panel, Plot, Ranges, Series, Style, all_data};
use crate::report::labels::Labels;
use crate::report::style::{NEUTRAL, family_style, nth_marker, nth_stroke, ordered_colour, solver_style};
use crate::report::table::evenly_spread;
use crate::tabular::Text;

/// The most subjects that a reader can tell apart in one figure.
pub(super) const MOST_SUBJECTS: usize = 12;
/// The place of the family among a subject's parts.
pub(super) const FAMILY: usize = 0;

/// One datum of one line.
pub(super) struct Observation {
    pub subject: Subject,
    /// Counts and shares have none.
    pub solver: Option<Text>,
    pub datum: Datum,
    /// How many instances it rests on.
    pub instances: usize,
}

/// The families and solvers of a report, by which each keeps its look from figure to figure.
pub(super) struct Styles<'a> {
    families: Vec<FamilyName>,
    solvers: &'a [Text],
    pub labels: Labels<'a>,
}

impl<'a> Styles<'a> {
    pub fn of(report: &'a Report) -> Self {
        let timed = report.runs.iter().chain(&report.sweep).filter_map(|summary| summary.family.clone());
        let families = distinct(timed.chain(report.tables.pt.rows().map(|row| row.family.clone())));
        Self { families, solvers: &report.solvers, labels: report.labels() }
    }

    pub fn family(&self, family: &FamilyName) -> Style {
        family_style(family, &self.families)
    }

    pub fn solver(&self, solver: &Text) -> Style {
        solver_style(solver, self.solvers, self.labels)
    }
}

/// The observations of one figure.
pub(super) struct Facet {
    observations: Vec<Observation>,
    subjects: Vec<Subject>,
    /// The places of the parts in which it differs from the other figures of its kind.
    split_by: Vec<usize>,
}

impl Facet {
    /// There is none without observations.
    pub fn of(observations: Vec<Observation>) -> Option<Self> {
        let subjects = distinct(observations.iter().map(|each| each.subject.clone()));
        (!subjects.is_empty()).then_some(Self { observations, subjects, split_by: Vec::new() })
    }

    pub fn subject_count(&self) -> usize {
        self.subjects.len()
    }

    fn value_count(&self, place: usize) -> usize {
        distinct(self.subjects.iter().map(|subject| &subject.0[place])).len()
    }

    /// The places of the parts in which its subjects differ.
    pub fn varying(&self) -> Vec<usize> {
        (0..self.subjects[0].0.len()).filter(|&place| self.value_count(place) > 1).collect()
    }

    fn solvers(&self) -> Vec<Option<&Text>> {
        distinct(self.observations.iter().map(|each| each.solver.as_ref()))
    }

    /// One facet for each value of the parts at these places.
    pub fn split(self, places: &[usize]) -> Vec<Self> {
        let split_by = distinct(self.split_by.iter().chain(places).copied());
        let mut parts: BTreeMap<Subject, Vec<Observation>> = BTreeMap::new();
        for observation in self.observations {
            parts.entry(observation.subject.only(places)).or_default().push(observation);
        }
        parts.into_values().filter_map(Self::of).map(|part| Self { split_by: split_by.clone(), ..part }).collect()
    }

    /// Splits it until each figure can be read: by family first, and then by what has the fewest values.
    pub fn readable(self) -> Vec<Self> {
        let varying = self.varying();
        let varies_family = varying.contains(&FAMILY);
        let is_crowded = self.subjects.len() > MOST_SUBJECTS || varies_family && self.solvers().len() > 1;
        let place = varying.iter().copied().min_by_key(|&place| (place != FAMILY, self.value_count(place)));
        match place.filter(|_| is_crowded && varying.len() > 1) {
            Some(place) => self.split(&[place]).into_iter().flat_map(Self::readable).collect(),
            None => vec![self],
        }
    }

    /// One style for each subject.
    fn subject_styles(&self, styles: &Styles) -> Vec<Style> {
        let mut others = self.varying();
        others.retain(|&place| place != FAMILY);
        let families = distinct(self.subjects.iter().filter_map(Subject::family));
        let settings = distinct(self.subjects.iter().map(|subject| subject.only(&others)));
        let style = |subject: &Subject| {
            if others.is_empty() {
                return subject.family().map_or(Style::line(NEUTRAL), |family| styles.family(family));
            }
            let family = families.partition_point(|&other| Some(other) < subject.family());
            let setting = settings.binary_search(&subject.only(&others)).unwrap_or(0);
            let marker = nth_marker(if families.len() > 1 { family } else { setting });
            let marker = Some(marker).filter(|_| self.subjects.len() <= MOST_SUBJECTS);
            Style { colour: ordered_colour(setting, settings.len()), stroke: Some(nth_stroke(family)), marker }
        };
        self.subjects.iter().map(style).collect()
    }

    pub fn lines(&self, styles: &Styles) -> Lines {
        let mut solvers = self.solvers();
        solvers.sort_by_key(|&solver| styles.solvers.iter().position(|listed| Some(listed) == solver));
        let subject_styles = self.subject_styles(styles);
        let has_one_subject = self.subjects.len() == 1;
        let with_solver = |style: Style, solver: Option<&Text>| match solver.filter(|_| solvers.len() > 1) {
            Some(solver) if has_one_subject => styles.solver(solver),
            // Shades cannot tell the solvers of a grid apart where colour tells the subject.
            Some(solver) if styles.labels.entry_name(solver) != &**solver => {
                let place = solvers.iter().position(|&other| other == Some(solver)).unwrap_or(0);
                Style {
                    colour: style.colour,
                    stroke: Some(nth_stroke(place)),
                    marker: Some(nth_marker(place + place / 4)),
                }
            }
            Some(solver) => Style { colour: style.colour, ..styles.solver(solver) },
            None => style,
        };

        let mut data: BTreeMap<(&Subject, Option<&Text>), Vec<Datum>> = BTreeMap::new();
        for each in &self.observations {
            data.entry((&each.subject, each.solver.as_ref())).or_default().push(each.datum);
        }
        let varying = self.varying();
        let series_label = |subject: &Subject, solver: Option<&Text>| {
            let of_solver = solver.map(|solver| styles.labels.solver(solver));
            let of_subject = if has_one_subject {
                subject.label(styles.labels)
            } else {
                subject.only(&varying).label(styles.labels)
            };
            match of_solver {
                Some(solver) if has_one_subject => solver,
                Some(solver) if solvers.len() > 1 => format!("{of_subject}, {solver}"),
                _ => of_subject,
            }
        };
        let mut series = Vec::new();
        let mut subjects = Vec::new();
        for &solver in &solvers {
            for (subject, &style) in self.subjects.iter().zip(&subject_styles) {
                let Some(mut data) = data.remove(&(subject, solver)) else { continue };
                data.sort_by(|a, b| a.x.total_cmp(&b.x));
                let label = series_label(subject, solver);
                series.push(Series { label, style: with_solver(style, solver), data });
                subjects.push(subject.clone());
            }
        }

        let mut legend = Legend::new();
        if !has_one_subject {
            let labels = self.subjects.iter().map(|subject| subject.only(&varying).label(styles.labels));
            // Solvers take the markers.
            let keys =
                subject_styles.iter().map(|&style| if solvers.len() > 1 { Style::line(style.colour) } else { style });
            let most = if varying == [FAMILY] { usize::MAX } else { MOST_SUBJECTS };
            legend = evenly_spread(labels.zip(keys).collect(), most);
        }
        if solvers.len() > 1 {
            let entry = |solver: &Text| (styles.labels.solver(solver), with_solver(Style::line(NEUTRAL), Some(solver)));
            legend.extend(solvers.iter().copied().flatten().map(entry));
        }

        let shared: Vec<usize> = (0..self.subjects[0].0.len()).filter(|place| !varying.contains(place)).collect();
        let only_solver = solvers[0].filter(|_| solvers.len() == 1).map(|solver| &**solver);
        Lines {
            series,
            subjects,
            legend,
            introduction: self.subjects[0].only(&shared).introduction(only_solver, styles.labels),
            sample_sizes: sample_sizes(&mut self.observations.iter().map(|each| each.instances)),
            distinction: self.subjects[0].only(&self.split_by),
            ranges: if solvers.len() == 1 && self.subjects.len() <= MOST_SUBJECTS {
                Ranges::Bands
            } else {
                Ranges::Bars
            },
        }
    }
}

/// The lines of each figure that the observations make.
pub(super) fn readable_lines(observations: Vec<Observation>, styles: &Styles) -> Vec<Lines> {
    Facet::of(observations).into_iter().flat_map(Facet::readable).map(|facet| facet.lines(styles)).collect()
}

/// What a figure of lines needs, apart from its words and axes.
pub(super) struct Lines {
    pub series: Vec<Series>,
    /// The subject of each series.
    pub subjects: Vec<Subject>,
    pub legend: Legend,
    /// Names what all the lines share.
    pub introduction: String,
    pub sample_sizes: String,
    /// What sets it apart from the other figures of its kind.
    pub distinction: Subject,
    pub ranges: Ranges,
}

/// The words of a figure.
pub(super) struct Wording<'a> {
    pub name: String,
    pub title: String,
    pub explanation: String,
    /// What the legend calls a point that is flagged as incomplete.
    pub incomplete: &'a str,
}

impl Lines {
    pub fn into_figure(mut self, wording: Wording, x: Axis, y: Axis) -> Figure {
        self.legend.extend(flag_legend(&mut all_data(&self.series).map(|datum| datum.y), wording.incomplete));
        Figure {
            name: self.distinction.file_name(&wording.name),
            title: wording.title,
            subtitle: self.introduction + &wording.explanation,
            plot: Plot::Panels(vec![Panel { x, y, series: self.series, ranges: self.ranges }]),
            legend: self.legend,
        }
    }
}
