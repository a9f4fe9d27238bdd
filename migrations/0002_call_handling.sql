-- Format 2: forwards, ring group members, switches, contacts and PINs.
--
-- No table is rebuilt, so whatever an administrator has added to one stays as it is. A CHECK that only
-- allows more is widened in the schema's text, which SQLite permits since no stored row can be affected.

PRAGMA writable_schema = ON;

WITH wider (table_name, word, words) AS (VALUES
  ('dial_rules', '''hide''', '''switch'',                                  -- turns the switch named by target on or off
    ''forward'',                                 -- forwards the phone to the digits that follow; with none, cancels
    ''dnd'',                                     -- turns do-not-disturb on or off
    ''hide'''),
  ('class_rules', '''toll-free''', '''toll-free'',
    ''own'',  -- prefix is the start of complete private numbers. With no such rule, all of those are allowed
    ''short'' /* prefix is the start of a short code, such as 118 */'),
  ('trunks', '''to''', '''to'',
    ''p-called-party-id'', ''diversion'', ''p-preferred-identity'''),
  ('test_calls', '''reject''', '''reject'', ''set'', ''pin'''))
UPDATE sqlite_master SET sql = substr(sql, 1, instr(sql, word) - 1) || words || substr(sql, instr(sql, word) + length(word))
  FROM wider WHERE type = 'table' AND name = table_name AND instr(sql, word) > 0;

UPDATE sqlite_master SET sql = replace(replace(replace(sql,
    'NOT IN (''service''', 'NOT IN (''switch'', ''service'''),
    'a service or emergency rule', 'a switch, service or emergency rule'),
    '-- for service and emergency', '-- for switch, service and emergency')
  WHERE type = 'table' AND name = 'dial_rules';

PRAGMA writable_schema = RESET;

ALTER TABLE classes ADD COLUMN max_outside_calls INTEGER /* at once for each phone, its forwards included; NULL is no limit */
    CHECK (max_outside_calls BETWEEN 1 AND 65535);
ALTER TABLE classes ADD COLUMN ask_pin INTEGER NOT NULL DEFAULT 0 /* a barred call asks for a PIN, and goes on with that PIN's class */
    CHECK (ask_pin IN (0, 1));

ALTER TABLE accesses ADD COLUMN max_calls INTEGER /* busy with this many calls; 1 turns call waiting off, NULL is no limit */
    CHECK (max_calls BETWEEN 1 AND 65535);
ALTER TABLE accesses ADD COLUMN forward_class TEXT /* where it may forward and transfer calls to; NULL takes class */
    REFERENCES classes ON UPDATE CASCADE;

ALTER TABLE trunks ADD COLUMN diversion INTEGER NOT NULL DEFAULT 0 /* a forwarded call keeps its caller ID, and gets a Diversion header */
    CHECK (diversion IN (0, 1));
ALTER TABLE trunks ADD COLUMN caller_format TEXT /* how the caller ID is written to it; NULL takes format */
    CHECK (caller_format IN ('dialled', 'explicit', 'complete', 'e164', 'international', 'significant', 'national', 'x121-escape', 'nsap'));
ALTER TABLE trunks ADD COLUMN inbound_prefix TEXT /* taken off the called number of calls that come in */
    CONSTRAINT "inbound_prefix is up to 20 digits, *, # and +" CHECK (inbound_prefix NOT GLOB '*[^0-9*#+]*' AND length(inbound_prefix) <= 20);

ALTER TABLE test_calls ADD COLUMN switches /* the switches that are on, separated by spaces or commas */ TEXT;
ALTER TABLE test_calls ADD COLUMN outcome /* what the number that rang gave */ TEXT CHECK (outcome IN ('busy', 'no-answer', 'unreachable'));
ALTER TABLE test_calls ADD COLUMN want_argument /* for the service, such as the mailbox */ TEXT;
ALTER TABLE test_calls ADD COLUMN want_forwarded /* each forwarder and its reason, as in 430201:busy 430202:always */ TEXT;

ALTER TABLE edits ADD COLUMN tallies /* how many rows of each table it touched, as JSON; NULL if they were not counted */ TEXT;
ALTER TABLE edits ADD COLUMN risks /* what its proof warned of, as JSON; NULL if nothing */ TEXT;

-- ALTER TABLE crowds new columns onto one line. This gives each its own, for those who read `.schema`.
PRAGMA writable_schema = ON;
UPDATE sqlite_master SET sql = replace(replace(replace(replace(replace(replace(replace(replace(replace(replace(sql,
    ' -- in place of the PBX''s default; {number} is the called number' || char(10) || '  UNIQUE', char(10) || '  UNIQUE'),
    ', max_calls INTEGER', ', -- in place of the PBX''s default; {number} is the called number' || char(10) || '  max_calls INTEGER'),
    ', ask_pin INTEGER', char(44, 10) || '  ask_pin INTEGER'),
    ', forward_class TEXT', char(44, 10) || '  forward_class TEXT'),
    ', diversion INTEGER', char(44, 10) || '  diversion INTEGER'),
    ', caller_format TEXT', char(44, 10) || '  caller_format TEXT'),
    ', inbound_prefix TEXT', char(44, 10) || '  inbound_prefix TEXT'),
    ', outcome /*', char(44, 10) || '  outcome /*'),
    ', want_', char(44, 10) || '  want_'),
    ', risks /*', char(44, 10) || '  risks /*')
  WHERE type = 'table' AND name IN ('classes', 'accesses', 'trunks', 'test_calls', 'edits');
PRAGMA writable_schema = RESET;

CREATE TABLE switches (
  -- Something that a feature code turns on and off, such as night service. The PBX keeps whether it is on.
  name     TEXT NOT NULL PRIMARY KEY CHECK (name <> ''),
  exchange TEXT NOT NULL REFERENCES exchanges ON UPDATE CASCADE, -- whose phones may turn it
  class    TEXT REFERENCES classes ON UPDATE CASCADE             -- only phones of this class; NULL lets all
);

CREATE TABLE forwards (
  -- Where a number's calls go instead: voicemail, opening hours, night service, routing by caller.
  -- Of a number's rows for one reason, the first that holds wins.
  number   TEXT NOT NULL REFERENCES numbers ON UPDATE CASCADE,
  reason   TEXT NOT NULL DEFAULT 'always' CHECK (reason IN (
    'always',                             -- before it rings
    'busy', 'no-answer', 'unreachable',   -- after it gave that outcome
    'unanswered')),                       -- any of those three
  target   TEXT NOT NULL
    CONSTRAINT "target is a row of numbers, +digits, service:NAME or busy"
    CHECK (target GLOB '[0-9+]*' AND target NOT GLOB '?*[^0-9]*' OR target GLOB 'nsap:*' OR target GLOB 'service:?*' OR target = 'busy'),
  schedule TEXT NOT NULL ON CONFLICT REPLACE DEFAULT 'always' REFERENCES schedules ON UPDATE CASCADE, -- holds during its windows,
  closed   INTEGER NOT NULL DEFAULT 0 CHECK (closed IN (0, 1)),  -- or with 1 at all other times
  switch   TEXT REFERENCES switches ON UPDATE CASCADE,           -- holds only while this is on
  caller   TEXT NOT NULL ON CONFLICT REPLACE DEFAULT ''          -- holds only for these callers; +digits is a prefix
    CONSTRAINT "caller is empty, +digits, internal, external, anonymous or verstat-failed"
    CHECK (caller IN ('', 'internal', 'external', 'anonymous', 'verstat-failed') OR caller GLOB '+[1-9]*' AND caller NOT GLOB '?*[^0-9]*'),
  position INTEGER NOT NULL DEFAULT 1 CHECK (typeof(position) = 'integer'), -- lower goes first
  argument TEXT,                          -- for a service; NULL is the first extension that was called, which is the mailbox
  id       INTEGER PRIMARY KEY            -- leave it out: it keeps rows of equal position in the order of writing
);
CREATE INDEX forwards_by_number ON forwards (number);

CREATE TABLE members (
  -- The numbers that a ring group rings beside its assignments, in the same order of positions.
  number   TEXT NOT NULL REFERENCES numbers ON UPDATE CASCADE,
  member   TEXT NOT NULL                  -- an extension at any site, or an outside number
    CONSTRAINT "member is a row of numbers, or +digits"
    CHECK (member GLOB '[0-9+]*' AND member NOT GLOB '?*[^0-9]*' OR member GLOB 'nsap:*'),
  position INTEGER NOT NULL DEFAULT 1 CHECK (typeof(position) = 'integer'),
  confirm  INTEGER NOT NULL DEFAULT 0 CHECK (confirm IN (0, 1)), -- must press a key to take the call, which a mobile's voicemail cannot
  PRIMARY KEY (number, member)
);

CREATE TABLE contacts (
  -- Names for outside callers, however the carrier writes their number. A withheld caller is never named.
  number TEXT NOT NULL PRIMARY KEY
    CONSTRAINT "number is +digits" CHECK (number GLOB '+[1-9]*' AND number NOT GLOB '?*[^0-9]*'),
  name   TEXT NOT NULL
);

CREATE TABLE trunk_callers (
  -- Whose outside calls a trunk carries. No rows: everybody's. Emergency calls ignore this.
  trunk  TEXT NOT NULL REFERENCES trunks ON UPDATE CASCADE,
  prefix TEXT NOT NULL                    -- the start of the caller's row of numbers
    CONSTRAINT "prefix is digits or +digits" CHECK (prefix GLOB '[0-9+]*' AND prefix NOT GLOB '?*[^0-9]*'),
  PRIMARY KEY (trunk, prefix)
);

CREATE TABLE pins (
  -- PINs that let a barred call through, where the phone's class has ask_pin.
  name  TEXT NOT NULL PRIMARY KEY CHECK (name <> ''),       -- goes into the call record
  pin   TEXT NOT NULL UNIQUE                                -- a dump shows it; no log and no `planctl history` does
    CONSTRAINT "pin is 4 to 16 digits" CHECK (length(pin) BETWEEN 4 AND 16 AND pin NOT GLOB '*[^0-9]*'),
  class TEXT NOT NULL REFERENCES classes ON UPDATE CASCADE  -- what the call may then reach
);

CREATE TABLE change_columns (
  -- Which column each value in changes.old_row and new_row belongs to. Tables gain columns and are rebuilt.
  table_name TEXT NOT NULL,
  since      INTEGER NOT NULL, -- it holds for the changes after this revision, until a later row does
  columns    TEXT NOT NULL,    -- their names, as a JSON array
  gap        INTEGER NOT NULL, -- 1: the table had lost its triggers, so changes up to that revision may be missing
  PRIMARY KEY (table_name, since)
);

CREATE VIEW plan_format AS
  -- The same as PRAGMA user_version, which a .dump leaves out. Each migration makes this view anew.
  SELECT 2 AS format;
