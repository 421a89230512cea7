//! Families whose counts an independent implementation has found, each on 1,000 instances, or on 600 where
//! there are attributes.

pub struct Study {
    pub name: &'static str,
    point: (usize, usize),
    authorisations: &'static str,
    attributes: &'static str,
    constraints: &'static str,
    /// At sat shares of 75%, 50% and 25%.
    pub counts: [u32; 3],
}

const DENSE_CONSTRAINTS: &str = "{type: at-most, count: 24}, {type: sod, count: calibrate}";

pub const GENERATED: [Study; 6] = [
    Study {
        name: "two-sided",
        point: (24, 240),
        authorisations: "model: uniform, most: 12",
        attributes: "",
        constraints: "{type: at-most, count: 24}, {type: at-least, count: 24}, {type: sod, count: calibrate, distinct: true}",
        counts: [41, 46, 52],
    },
    Study {
        name: "sparse",
        point: (24, 240),
        authorisations: "model: density, share: 0.2",
        attributes: "",
        constraints: DENSE_CONSTRAINTS,
        counts: [9, 16, 23],
    },
    Study {
        name: "dense",
        point: (24, 240),
        authorisations: "model: density, share: 0.35",
        attributes: "",
        constraints: DENSE_CONSTRAINTS,
        counts: [58, 64, 71],
    },
    Study {
        name: "local",
        point: (40, 100),
        authorisations: "model: density, share: 0.3",
        attributes: "",
        constraints: "{type: sod, count: 60, window: 10}, {type: at-most, count: calibrate, window: 10}",
        counts: [28, 33, 40],
    },
    Study {
        name: "roles",
        point: (24, 100),
        authorisations: "model: roles, roles: 12, share: 0.15, per_user: 3",
        attributes: "",
        constraints: "{type: sod, count: 30}, {type: at-most, count: calibrate}",
        counts: [21, 27, 34],
    },
    Study {
        name: "four-colours",
        point: (40, 4),
        authorisations: "model: all",
        attributes: "",
        constraints: "{type: sod, count: calibrate, distinct: true}",
        counts: [146, 151, 156],
    },
];

pub const WITH_ATTRIBUTES: [Study; 3] = [
    Study {
        name: "departments",
        point: (20, 200),
        authorisations: "model: uniform, most: 9",
        attributes: "department: {classes: 40}",
        constraints: "{type: at-most, count: 16}, {type: sod, count: 15}, {type: bod, by: department, count: calibrate}",
        counts: [6, 7, 10],
    },
    Study {
        name: "sites",
        point: (20, 100),
        authorisations: "model: uniform, most: 9",
        attributes: "site: {classes: 4}",
        constraints: "{type: at-most, count: 16}, {type: sod, by: site, count: calibrate}",
        counts: [27, 33, 39],
    },
    Study {
        name: "seniority",
        point: (20, 200),
        authorisations: "model: uniform, most: 9",
        attributes: "grade: {classes: 6}",
        constraints: "{type: at-most, count: 14}, {type: sod, count: 10}, {type: senior, by: grade, count: calibrate}",
        counts: [8, 10, 12],
    },
];

/// It needs the corpus's `rights/fire1.txt` beside the experiment.
pub const FIREWALL: Study = Study {
    name: "firewall",
    point: (20, 200),
    authorisations: "model: file, path: fire1.txt, min_users: 20",
    attributes: "",
    constraints: "{type: at-most, count: 20}, {type: sod, count: calibrate}",
    counts: [43, 52, 61],
};

impl Study {
    pub fn experiment(&self) -> String {
        let Self { name, point: (k, n), authorisations, attributes, constraints, .. } = self;
        format!(
            "kind: calibration\npoints: {{k: {k}, n: {n}}}\ninstances: 1000\ncurves: true\n\
             families: [{{name: {name}, authorisations: {{{authorisations}}}, attributes: {{{attributes}}}, \
             constraints: [{constraints}]}}]\n"
        )
    }
}
