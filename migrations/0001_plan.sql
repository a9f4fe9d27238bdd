-- The pinx plan. These comments are the schema's reference: `.schema TABLE` in sqlite3 shows them.
--
-- Digits are always TEXT: write '030', not 030. A flag is 0 or 1.
-- Every REFERENCES clause holds even in a client with foreign keys off, through triggers that are
-- made from it: a row that others name cannot be deleted, and a new name follows into those rows.

CREATE TABLE regions (
  -- The private numbering plan's tree (ECMA-155 7.4.1). Leave it empty if there is no such plan.
  name   TEXT NOT NULL PRIMARY KEY CHECK (name <> ''),
  parent TEXT REFERENCES regions ON UPDATE CASCADE,            -- one level up; NULL for the one root
  level  INTEGER NOT NULL DEFAULT 0 CHECK (level IN (0, 1, 2)), -- 0 is a site's own region
  code   TEXT NOT NULL DEFAULT ''                               -- leads its numbers within the parent; may be empty
    CONSTRAINT "code is digits" CHECK (code NOT GLOB '*[^0-9]*')
);

CREATE TABLE dial_plans (
  -- A set of dial rules, shared by the exchanges whose staff dial alike.
  name TEXT NOT NULL PRIMARY KEY CHECK (name <> '')
);

CREATE TABLE dial_rules (
  -- What dialled digits mean. The most specific rule wins, position by position.
  -- The country's emergency numbers and +... need no rule.
  dial_plan TEXT NOT NULL REFERENCES dial_plans ON UPDATE CASCADE,
  prefix    TEXT NOT NULL ON CONFLICT REPLACE DEFAULT ''   -- matched literally, then removed
    CONSTRAINT "prefix is digits, * and #" CHECK (prefix NOT GLOB '*[^0-9*#]*'),
  pattern   TEXT NOT NULL ON CONFLICT REPLACE DEFAULT '',  -- X 0-9, Z 1-9, N 2-9, [2-5], . one or more, ! any more
  prepend   TEXT NOT NULL ON CONFLICT REPLACE DEFAULT ''   -- put before what the pattern matched
    CONSTRAINT "prepend is digits, * and #, or +digits" CHECK (ltrim(prepend, '+') NOT GLOB '*[^0-9*#]*'),
  means     TEXT NOT NULL CHECK (means IN (
    'local', 'level1', 'level2',               -- a private number of that level, from the caller's region
    'public',                                  -- as dialled on a public line at the exchange
    'abbreviated', 'specific', 'x121', 'f69',  -- a number of that type or plan
    'hide', 'show',                            -- dialled digits again, with the caller withheld or shown
    'service',                                 -- an argument for the service named by target
    'emergency')),                             -- an emergency call to the number in target
  target    TEXT,                              -- for service and emergency
  preferred INTEGER NOT NULL DEFAULT 0 CHECK (preferred IN (0, 1)), -- show numbers by this rule before others
  PRIMARY KEY (dial_plan, prefix, pattern),
  CONSTRAINT "a service or emergency rule needs a target"
    CHECK (means NOT IN ('service', 'emergency') OR coalesce(target, '') <> '')
);

CREATE TABLE exchanges (
  -- One PBX.
  name      TEXT NOT NULL PRIMARY KEY CHECK (name <> ''),
  region    TEXT REFERENCES regions ON UPDATE CASCADE,     -- at level 0; NULL if regions is empty
  country   TEXT NOT NULL                                  -- ISO 3166, such as 'DE'
    CONSTRAINT "country is two capital letters" CHECK (country GLOB '[A-Z][A-Z]'),
  area_code TEXT                                           -- without the national prefix; NULL where nobody dials locally
    CONSTRAINT "area_code is digits" CHECK (area_code NOT GLOB '*[^0-9]*'),
  dial_plan TEXT REFERENCES dial_plans ON UPDATE CASCADE,  -- NULL: only typed, +... and emergency numbers work
  emergency_caller TEXT                                    -- the number that the emergency service knows this site by
    CONSTRAINT "emergency_caller is +digits" CHECK (emergency_caller GLOB '+[1-9]*' AND emergency_caller NOT GLOB '?*[^0-9]*'),
  time_zone TEXT,                                          -- such as 'Europe/Berlin'. Schedules need it; dates without it are UTC
  international_prefix TEXT                                -- where a country has several; NULL takes the usual one
    CONSTRAINT "international_prefix is digits" CHECK (international_prefix NOT GLOB '*[^0-9]*'),
  max_digits  INTEGER NOT NULL DEFAULT 15 CHECK (max_digits IN (15, 16, 17)), -- longest E.164 number (E.164 3.3)
  max_hops    INTEGER NOT NULL DEFAULT 16 CHECK (max_hops BETWEEN 1 AND 60),  -- ties that a call may have crossed
  e164_escape INTEGER NOT NULL DEFAULT 0 CHECK (e164_escape IN (0, 1))        -- +0... is an X.121 number (E.166 6.1.1; withdrawn)
);

CREATE TABLE numbers (
  -- Whatever can be called: a desk, a group, a service (ECMA-155 6).
  number   TEXT NOT NULL PRIMARY KEY                       -- the complete private number, +digits, or nsap:hex
    CONSTRAINT "number is digits, +digits or nsap:hex"
    CHECK (number GLOB '[0-9+]*' AND number NOT GLOB '?*[^0-9]*' OR number GLOB 'nsap:*'),
  exchange TEXT NOT NULL REFERENCES exchanges ON UPDATE CASCADE,
  name     TEXT,                                           -- shown beside the number
  e164     TEXT                                            -- its public number; wins over ddi_ranges
    CONSTRAINT "e164 is +digits" CHECK (e164 GLOB '+[1-9]*' AND e164 NOT GLOB '?*[^0-9]*'),
  hunt     TEXT CHECK (hunt IN ('parallel', 'serial')),    -- how several accesses ring; NULL is parallel
  service  TEXT,                                           -- start this service in the PBX and ring nobody
  region   TEXT REFERENCES regions ON UPDATE CASCADE,      -- at level 0; NULL takes the exchange's
  ring_seconds INTEGER CHECK (ring_seconds BETWEEN 1 AND 600), -- NULL: 20 for each member of a serial hunt, else 120
  msn_format TEXT                                          -- how its accesses are told this number; NULL takes their format
    CHECK (msn_format IN ('dialled', 'explicit', 'complete', 'e164', 'international', 'significant', 'national')),
  msn_digits INTEGER CHECK (msn_digits BETWEEN 1 AND 15),  -- tell them only the last digits (ECMA-155 annex C)
  second_stage TEXT                                        -- give a second dial tone, and read what follows as this
    CHECK (second_stage IN ('dialled', 'local', 'level1', 'level2', 'public', 'x121', 'f69')),
  CONSTRAINT "a number has a service or a second_stage, not both" CHECK (service IS NULL OR second_stage IS NULL)
);

CREATE TABLE ddi_ranges (
  -- Direct dial-in for a block: number_prefix and e164_prefix are each followed by the same digits.
  number_prefix TEXT NOT NULL
    CONSTRAINT "number_prefix is digits" CHECK (number_prefix NOT GLOB '*[^0-9]*'),
  e164_prefix   TEXT NOT NULL
    CONSTRAINT "e164_prefix is +digits" CHECK (e164_prefix GLOB '+[1-9]*' AND e164_prefix NOT GLOB '?*[^0-9]*'),
  digits        INTEGER NOT NULL CHECK (digits BETWEEN 0 AND 15), -- how many are shared
  PRIMARY KEY (number_prefix, digits)
);

CREATE TABLE aliases (
  -- A further number for an entity, or an abbreviated number for an outside one.
  alias  TEXT NOT NULL PRIMARY KEY, -- digits, +digits, abbreviated:, specific:, x121:, f69: or nsap:
  number TEXT NOT NULL              -- a row of numbers, or an outside +digits, x121:, f69: or nsap: number
);

CREATE TABLE classes (
  -- A class of service: which outside numbers its accesses may call.
  name TEXT NOT NULL PRIMARY KEY CHECK (name <> '')
);

CREATE TABLE class_rules (
  -- A rule matches when its prefix, country and kind all do; '' matches anything. No match bars.
  -- First decides the longest prefix that goes beyond a country code, then a rule with a kind,
  -- then one with a country, then the longest prefix.
  class   TEXT NOT NULL REFERENCES classes ON UPDATE CASCADE,
  prefix  TEXT NOT NULL ON CONFLICT REPLACE DEFAULT ''   -- E.164 digits without +
    CONSTRAINT "prefix is digits without +" CHECK (prefix NOT GLOB '*[^0-9]*'),
  allow   INTEGER NOT NULL DEFAULT 1 CHECK (allow IN (0, 1)),
  country TEXT NOT NULL ON CONFLICT REPLACE DEFAULT ''   -- ISO 3166; tells 'US' from the rest of +1
    CONSTRAINT "country is two capital letters" CHECK (country = '' OR country GLOB '[A-Z][A-Z]'),
  kind    TEXT NOT NULL ON CONFLICT REPLACE DEFAULT '' CHECK (kind IN ('', 'premium', 'mobile', 'toll-free')),
  PRIMARY KEY (class, prefix, country, kind)
);

CREATE TABLE accesses (
  -- A phone line.
  name     TEXT NOT NULL PRIMARY KEY CHECK (name <> ''),
  exchange TEXT NOT NULL REFERENCES exchanges ON UPDATE CASCADE,
  endpoint TEXT,                                               -- the PBX's name for it; NULL takes name
  default_number TEXT REFERENCES numbers ON UPDATE CASCADE,    -- who it is; NULL takes its lowest assigned number
  identity TEXT NOT NULL DEFAULT 'fixed' CHECK (identity IN (
    'fixed',         -- always default_number
    'msn',           -- the phone may choose among its own numbers
    'unscreened')),  -- and may also claim any national or international number
  clir     TEXT NOT NULL DEFAULT 'allowed'                     -- its number when it calls; a call may change all but permanent
    CHECK (clir IN ('allowed', 'restricted', 'permanent')),
  colr     TEXT NOT NULL DEFAULT 'allowed'                     -- the same when it answers
    CHECK (colr IN ('allowed', 'restricted', 'permanent')),
  override INTEGER NOT NULL DEFAULT 0 CHECK (override IN (0, 1)), -- sees restricted numbers
  class    TEXT REFERENCES classes ON UPDATE CASCADE,          -- NULL may call anything
  format   TEXT NOT NULL DEFAULT 'dialled'                     -- how numbers are written to it; see trunks.format
    CHECK (format IN ('dialled', 'explicit', 'complete', 'e164', 'international', 'significant', 'national')),
  region   TEXT REFERENCES regions ON UPDATE CASCADE,          -- at level 0; NULL takes the exchange's
  clip     INTEGER NOT NULL DEFAULT 1 CHECK (clip IN (0, 1)),  -- is told who calls
  colp     INTEGER NOT NULL DEFAULT 1 CHECK (colp IN (0, 1)),  -- is told who answered
  subaddress TEXT,                                             -- rings only for this, as written after ;isub=
  emergency_caller TEXT                                        -- for a phone away from the site; NULL takes the exchange's
    CONSTRAINT "emergency_caller is +digits" CHECK (emergency_caller GLOB '+[1-9]*' AND emergency_caller NOT GLOB '?*[^0-9]*'),
  dial_string TEXT,                                            -- in place of the PBX's default; {number} is the called number
  UNIQUE (exchange, endpoint)
);
CREATE INDEX accesses_by_number ON accesses (default_number);

CREATE TABLE assignments (
  -- Which accesses a number rings: at most 200. Several numbers on one access are its MSNs.
  number   TEXT NOT NULL REFERENCES numbers ON UPDATE CASCADE,
  access   TEXT NOT NULL REFERENCES accesses ON UPDATE CASCADE,
  position INTEGER NOT NULL DEFAULT 1 CHECK (typeof(position) = 'integer'), -- the order of a serial hunt
  PRIMARY KEY (number, access)
);
CREATE INDEX assignments_by_access ON assignments (access);

CREATE TABLE trunks (
  -- A way out of an exchange. A tie between two exchanges is two rows, one for each end.
  name     TEXT NOT NULL PRIMARY KEY CHECK (name <> ''),
  exchange TEXT NOT NULL REFERENCES exchanges ON UPDATE CASCADE,
  endpoint TEXT,                                         -- the PBX's name for it; NULL takes name
  kind     TEXT NOT NULL DEFAULT 'public' CHECK (kind IN (
    'tie',        -- to another PBX of this network
    'public',     -- to a carrier
    'foreign',    -- to another private network; see mappings
    'gateway')),  -- to an X.121, F.69 or NSAP network
  peer     TEXT REFERENCES exchanges ON UPDATE CASCADE,  -- a tie's far end; NULL for a PBX outside the plan
  format   TEXT CHECK (format IN (                       -- NULL: e164 if public, explicit if gateway, else complete
    'dialled',        -- as this exchange's phones dial
    'explicit',       -- with type and plan
    'complete',       -- the complete private number, or +...
    'e164',           -- +493023125201
    'international',  -- 493023125201
    'significant',    -- 3023125201 at home, else as national
    'national',       -- 03023125201, 00442079460201
    'x121-escape',    -- X.121 digits; E.164 behind escape_digit
    'nsap')),         -- binary coded (ECMA-155 annex F)
  trusted    INTEGER NOT NULL DEFAULT 0 CHECK (trusted IN (0, 1)),    -- gets restricted numbers, marked so
  unscreened INTEGER NOT NULL DEFAULT 0 CHECK (unscreened IN (0, 1)), -- the carrier accepts any caller's number
  default_caller TEXT                                    -- sent when the carrier would refuse the caller's number
    CONSTRAINT "default_caller is +digits" CHECK (default_caller GLOB '+[1-9]*' AND default_caller NOT GLOB '?*[^0-9]*'),
  enabled      INTEGER NOT NULL DEFAULT 1 CHECK (enabled IN (0, 1)),  -- 0: no call leaves by it; calls still come in
  max_channels INTEGER CHECK (max_channels BETWEEN 1 AND 65535),      -- calls at once, counted by the PBX
  tech_prefix  TEXT                                      -- put before every called number
    CONSTRAINT "tech_prefix is up to 20 digits, * and #" CHECK (tech_prefix NOT GLOB '*[^0-9*#]*' AND length(tech_prefix) <= 20),
  dial_string  TEXT,                                     -- in place of the PBX's default; {number} is the called number
  attendant    TEXT REFERENCES numbers ON UPDATE CASCADE, -- takes calls to this carrier's unassigned numbers
  called_from  TEXT NOT NULL DEFAULT 'request-uri' CHECK (called_from IN ('request-uri', 'to')), -- where SIP has the called number
  privacy_off  TEXT NOT NULL DEFAULT 'restricted' CHECK (privacy_off IN ('restricted', 'allowed')), -- what `Privacy: off` means
  own_callers  INTEGER NOT NULL DEFAULT 0 CHECK (own_callers IN (0, 1)), -- take an own public number for that extension (ECMA-155 8.1.2.3)
  far_end      TEXT,                                     -- the peer's trunk, where two exchanges have several ties
  max_subaddress INTEGER NOT NULL DEFAULT 20 CHECK (max_subaddress BETWEEN 0 AND 20), -- octets; a longer one is left out
  access_number TEXT                                     -- dial this, and send the called number as tones after answer
    CONSTRAINT "access_number is digits or +digits" CHECK (access_number GLOB '[0-9+]*' AND access_number NOT GLOB '?*[^0-9]*'),
  escape_digit TEXT NOT NULL DEFAULT '0'                 -- x121-escape: leads an E.164 number. 0, 9 or the network's own
    CONSTRAINT "escape_digit is one digit" CHECK (escape_digit GLOB '[0-9]'),
  x121_prefix  TEXT                                      -- x121-escape: the digit that this network puts before every address
    CONSTRAINT "x121_prefix is one digit" CHECK (x121_prefix GLOB '[0-9]'),
  long_caller  TEXT NOT NULL DEFAULT 'drop'              -- x121-escape: a caller's number that does not fit (E.166 6.4)
    CHECK (long_caller IN ('drop', 'clear')),
  UNIQUE (exchange, endpoint),
  CONSTRAINT "only a tie has a peer, and it is another exchange" CHECK (peer IS NULL OR kind = 'tie' AND peer <> exchange)
);

CREATE TABLE trunk_ranges (
  -- The E.164 blocks that a carrier delivers and accepts as identity. No rows: all of the plan's own.
  trunk  TEXT NOT NULL REFERENCES trunks ON UPDATE CASCADE,
  prefix TEXT NOT NULL CONSTRAINT "prefix is +digits" CHECK (prefix GLOB '+[1-9]*' AND prefix NOT GLOB '?*[^0-9]*'),
  PRIMARY KEY (trunk, prefix)
);

CREATE TABLE failover_causes (
  -- The Q.850 causes after which a trunk's call tries the next leg. No rows: 3, 18, 27, 34, 38, 41, 42, 102.
  trunk TEXT NOT NULL REFERENCES trunks ON UPDATE CASCADE,
  cause INTEGER NOT NULL CHECK (typeof(cause) = 'integer' AND cause BETWEEN 1 AND 127),
  PRIMARY KEY (trunk, cause)
);

CREATE TABLE mappings (
  -- A foreign trunk's numbers, both ways (ECMA-155 7.7): one prefix takes the place of the other.
  -- Map the block that we reach their users by, and each block of ours that they may call and see.
  trunk          TEXT NOT NULL REFERENCES trunks ON UPDATE CASCADE,
  number_prefix  TEXT NOT NULL CONSTRAINT "number_prefix is digits" CHECK (number_prefix NOT GLOB '*[^0-9]*'),
  foreign_prefix TEXT NOT NULL CONSTRAINT "foreign_prefix is digits" CHECK (foreign_prefix NOT GLOB '*[^0-9]*'),
  PRIMARY KEY (trunk, number_prefix),
  UNIQUE (trunk, foreign_prefix)
);

CREATE TABLE schedules (
  -- A weekly schedule for routes. It holds during its windows; 'always' needs none.
  name TEXT NOT NULL PRIMARY KEY CHECK (name <> '')
);
INSERT INTO schedules (name) VALUES ('always');

CREATE TABLE schedule_windows (
  -- Wall-clock times at the trunk's exchange. On a holiday only the 'holiday' windows open.
  schedule  TEXT NOT NULL REFERENCES schedules ON UPDATE CASCADE CHECK (schedule <> 'always'),
  first_day TEXT NOT NULL DEFAULT 'mon' CHECK (first_day IN ('mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun', 'holiday')),
  last_day  TEXT CHECK (last_day IN ('mon', 'tue', 'wed', 'thu', 'fri', 'sat', 'sun')), -- NULL: first_day alone
  opens     TEXT NOT NULL DEFAULT '00:00'
    CONSTRAINT "opens is HH:MM" CHECK (opens GLOB '[0-2][0-9]:[0-5][0-9]' AND opens < '24:00'),
  closes    TEXT NOT NULL DEFAULT '24:00'   -- the first minute outside; before opens, it is on the next day
    CONSTRAINT "closes is HH:MM, and not opens" CHECK (closes GLOB '[0-2][0-9]:[0-5][0-9]' AND closes <= '24:00' AND closes <> opens),
  PRIMARY KEY (schedule, first_day, opens),
  CONSTRAINT "a holiday window has no last_day" CHECK (first_day <> 'holiday' OR last_day IS NULL)
);

CREATE TABLE holidays (
  -- The days on which an exchange's weekly windows stay shut.
  exchange TEXT NOT NULL REFERENCES exchanges ON UPDATE CASCADE,
  day      TEXT NOT NULL CONSTRAINT "day is YYYY-MM-DD" CHECK (day IS date(day, '+0 days')),
  name     TEXT,
  PRIMARY KEY (exchange, day)
);

CREATE TABLE routes (
  -- What a trunk carries. Each trunk offers its longest matching route that is in force, and the
  -- offers are tried by priority, cost, weight, longer prefix and trunk name.
  trunk    TEXT NOT NULL REFERENCES trunks ON UPDATE CASCADE,
  plan     TEXT NOT NULL DEFAULT 'e164'
    CONSTRAINT "plan is e164, pnp, short, emergency, x121, f69 or nsap"
    CHECK (plan = 'e164' OR plan IN ('pnp', 'short', 'emergency', 'x121', 'f69', 'nsap')),
  prefix   TEXT NOT NULL ON CONFLICT REPLACE DEFAULT ''   -- empty matches all
    CONSTRAINT "prefix is up to 40 bare digits (lower-case hex for nsap)"
    CHECK (length(prefix) <= 40 AND (prefix NOT GLOB '*[^0-9]*' OR plan = 'nsap' AND prefix NOT GLOB '*[^0-9a-f]*')),
  priority INTEGER NOT NULL DEFAULT 1                     -- lower goes first
    CONSTRAINT "priority is a whole number from 0 to 65535" CHECK (typeof(priority) = 'integer' AND priority BETWEEN 0 AND 65535),
  cost     REAL NOT NULL DEFAULT 0                        -- lower goes first; eight decimals count
    CONSTRAINT "cost is a number from 0 to 1000000" CHECK (cost BETWEEN 0 AND 1000000),
  weight   INTEGER NOT NULL DEFAULT 0                     -- its share among routes of equal priority and cost; 0 comes after them
    CONSTRAINT "weight is a whole number from 0 to 65535" CHECK (typeof(weight) = 'integer' AND weight BETWEEN 0 AND 65535),
  schedule TEXT NOT NULL ON CONFLICT REPLACE DEFAULT 'always' REFERENCES schedules ON UPDATE CASCADE,
  valid_from TEXT NOT NULL ON CONFLICT REPLACE DEFAULT '' -- its first day. Of one prefix's rows, the latest to start wins, then a scheduled one
    CONSTRAINT "valid_from is YYYY-MM-DD" CHECK (valid_from = '' OR valid_from IS date(valid_from, '+0 days')),
  valid_to   TEXT NOT NULL ON CONFLICT REPLACE DEFAULT '' -- its last day
    CONSTRAINT "valid_to is YYYY-MM-DD, not before valid_from"
    CHECK (valid_to = '' OR valid_to IS date(valid_to, '+0 days') AND valid_to >= valid_from),
  name     TEXT,                                          -- the carrier's name for the destination
  PRIMARY KEY (trunk, plan, prefix, valid_from, schedule)
) WITHOUT ROWID;

CREATE TABLE ported_numbers (
  -- Numbers that have moved to another carrier. They are dialled unchanged.
  prefix   TEXT NOT NULL PRIMARY KEY  -- a whole number, or a block
    CONSTRAINT "prefix is +digits" CHECK (prefix GLOB '+[1-9]*' AND prefix NOT GLOB '?*[^0-9]*'),
  route_as TEXT NOT NULL              -- the digits to look up in routes
    CONSTRAINT "route_as is digits without +" CHECK (route_as <> '' AND route_as NOT GLOB '*[^0-9]*')
);

CREATE TABLE blocked_callers (
  -- Callers who are refused on every trunk, however the carrier writes their number.
  prefix TEXT NOT NULL PRIMARY KEY    -- a whole number, or a block
    CONSTRAINT "prefix is +digits" CHECK (prefix GLOB '+[1-9]*' AND prefix NOT GLOB '?*[^0-9]*'),
  note   TEXT
);

CREATE TABLE test_calls (
  -- Calls that must keep going as they do: `planctl test` and `planctl apply` run them.
  name         TEXT NOT NULL PRIMARY KEY CHECK (name <> ''),
  exchange     TEXT NOT NULL REFERENCES exchanges ON UPDATE CASCADE,
  endpoint     TEXT NOT NULL,   -- where the call comes from
  dialled      TEXT NOT NULL,
  caller       TEXT,            -- the number that it claims
  presentation TEXT CHECK (presentation IN ('allowed', 'restricted', 'unavailable')),
  at           TEXT,            -- RFC 3339; NULL is now
  -- What is expected. NULL accepts anything, and '' asks for none.
  want_action       TEXT CHECK (want_action IN ('dial', 'service', 'collect', 'incomplete', 'reject')),
  want_cause        INTEGER,
  want_destination  TEXT,
  want_service      TEXT,
  want_via          TEXT,       -- the first leg's endpoint,
  want_called       TEXT,       -- called number,
  want_caller       TEXT,       -- caller
  want_presentation TEXT CHECK (want_presentation IN ('allowed', 'restricted', 'unavailable'))
);

CREATE TABLE changes (
  -- Every edit by any client, one row for each row touched. Triggers write it; old rows may be deleted.
  revision   INTEGER PRIMARY KEY AUTOINCREMENT, -- the plan's revision once this change was made
  at         INTEGER NOT NULL,                  -- Unix time in milliseconds
  table_name TEXT NOT NULL,
  old_row    TEXT,                              -- the row before, as SQL values in column order; NULL if it was added
  new_row    TEXT                               -- the row after; NULL if it was removed
);

CREATE TABLE edits (
  -- The changes that one planctl command made together.
  revision INTEGER PRIMARY KEY, -- its last change
  parent   INTEGER NOT NULL,    -- the revision that it started from
  note     TEXT NOT NULL
);

CREATE VIEW directory AS
  -- Every number with its public number and the endpoints that it rings.
  SELECT n.number, n.name, n.exchange,
    coalesce(n.e164, CASE WHEN n.number GLOB '+*' THEN n.number END, (
      SELECT d.e164_prefix || substr(n.number, length(d.number_prefix) + 1) FROM ddi_ranges d
      WHERE n.number GLOB d.number_prefix || '*' AND length(n.number) = length(d.number_prefix) + d.digits
      ORDER BY d.digits LIMIT 1), (
      SELECT min(alias) FROM aliases l WHERE l.number = n.number AND alias GLOB '+*')) AS e164,
    (SELECT group_concat(endpoint, ' ') FROM (
      SELECT coalesce(a.endpoint, a.name) AS endpoint FROM assignments s JOIN accesses a ON a.name = s.access
      WHERE s.number = n.number ORDER BY s.position, a.name)) AS rings,
    n.service
  FROM numbers n;

CREATE VIEW route_list AS
  -- Every route with its exchange and trunk.
  SELECT t.exchange, r.plan, r.prefix, r.priority, r.cost, r.weight, r.trunk, t.kind,
    coalesce(t.endpoint, t.name) AS endpoint, t.peer, t.enabled, r.schedule, r.valid_from, r.valid_to, r.name
  FROM routes r JOIN trunks t ON t.name = r.trunk;
