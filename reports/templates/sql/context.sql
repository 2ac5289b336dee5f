-- What the caller asked for. Its one row is in scope in every template.
CREATE TEMP TABLE context (
    db             TEXT,
    version        TEXT,
    scope          TEXT, -- latest, last, all, listed
    name_glob      TEXT,
    default_target REAL, -- years
    plots          TEXT, -- inline, svg, png; NULL for none
    plot_error     TEXT,
    plotted_limit  INTEGER DEFAULT 12, -- scenarios that get plots in the page
    old_db         TEXT, -- these two are for a comparison
    tolerance      REAL  -- per cent
);

CREATE TEMP TABLE listed (id INTEGER);
