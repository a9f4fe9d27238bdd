-- The lab's company. Munich and London each have a tie to Berlin, and every site has the carrier.
-- The tour uses the phones 201 and 202; the phones 210 and 211 are for softphones.

INSERT INTO regions (name, parent, level, code) VALUES
  ('europe', NULL,     1, ''),
  ('berlin', 'europe', 0, '30'),
  ('munich', 'europe', 0, '89'),
  ('london', 'europe', 0, '20');

INSERT INTO dial_plans (name) VALUES ('de'), ('gb');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means) VALUES
  ('de', '',     '2XX', 'local'),
  ('de', '7',    'X.',  'level1'),
  ('de', '0',    'X.',  'public'),
  ('de', '*31#', '.',   'hide'),
  ('gb', '',     '2XX', 'local'),
  ('gb', '7',    'X.',  'level1'),
  ('gb', '9',    'X.',  'public'),
  ('gb', '141',  '.',   'hide');

INSERT INTO exchanges (name, region, country, area_code, dial_plan, emergency_caller, time_zone) VALUES
  ('berlin', 'berlin', 'DE', '30', 'de', '+493023125200', 'Europe/Berlin'),
  ('munich', 'munich', 'DE', '89', 'de', '+498999998200', 'Europe/Berlin'),
  ('london', 'london', 'GB', '20', 'gb', '+442079460200', 'Europe/London');

INSERT INTO ddi_ranges (number_prefix, e164_prefix, digits) VALUES
  ('302', '+4930231252', 2),
  ('892', '+4989999982', 2),
  ('202', '+4420794602', 2);

INSERT INTO numbers (number, exchange, name) VALUES
  ('30200', 'berlin', 'Berlin'),
  ('30201', 'berlin', 'Accounts'),
  ('30202', 'berlin', 'Sales'),
  ('30210', 'berlin', 'Berlin softphone'),
  ('30211', 'berlin', 'Berlin guest'),
  ('89200', 'munich', 'Munich'),
  ('89201', 'munich', 'Dispatch'),
  ('89210', 'munich', 'Munich softphone'),
  ('20200', 'london', 'London'),
  ('20201', 'london', 'Trading'),
  ('20210', 'london', 'London softphone');

INSERT INTO classes (name) VALUES ('staff');
INSERT INTO class_rules (class, kind, allow) VALUES ('staff', '', 1), ('staff', 'premium', 0);

-- A phone's endpoint is its extension. Each site's 200 rings all of its phones.
INSERT INTO accesses (name, exchange, endpoint, default_number, class)
  SELECT exchange || '-' || substr(number, 3), exchange, substr(number, 3), number, 'staff'
  FROM numbers WHERE number NOT LIKE '%200';
INSERT INTO assignments (number, access)
  SELECT default_number, name FROM accesses UNION ALL
  SELECT substr(default_number, 1, 2) || '200', name FROM accesses;

INSERT INTO trunks (name, exchange, endpoint, kind, peer, format, trusted, default_caller) VALUES
  ('berlin-munich',  'berlin', 'munich',  'tie',    'munich', 'explicit', 1, NULL),
  ('munich-berlin',  'munich', 'berlin',  'tie',    'berlin', 'explicit', 1, NULL),
  ('berlin-london',  'berlin', 'london',  'tie',    'london', 'explicit', 1, NULL),
  ('london-berlin',  'london', 'berlin',  'tie',    'berlin', 'explicit', 1, NULL),
  ('berlin-carrier', 'berlin', 'carrier', 'public', NULL,     'e164',     1, '+493023125200'),
  ('munich-carrier', 'munich', 'carrier', 'public', NULL,     'e164',     1, '+498999998200'),
  ('london-carrier', 'london', 'carrier', 'public', NULL,     'e164',     1, '+442079460200');

INSERT INTO trunk_ranges (trunk, prefix) VALUES
  ('berlin-carrier', '+4930231252'), ('munich-carrier', '+4989999982'), ('london-carrier', '+4420794602');

INSERT INTO routes (trunk, plan, prefix) VALUES
  ('berlin-munich', 'pnp', '89'),
  ('berlin-london', 'pnp', '20'),
  ('munich-berlin', 'pnp', ''),
  ('london-berlin', 'pnp', '');

-- The carrier takes outside and emergency calls, and calls between sites when a tie fails.
INSERT INTO routes (trunk, plan, priority)
  SELECT name, column1, 2 FROM trunks, (VALUES ('e164'), ('short'), ('emergency'), ('pnp')) WHERE kind = 'public';

-- Berlin has voicemail, a support line with opening hours, and a night switch on its main number.
INSERT INTO switches (name, exchange) VALUES ('night', 'berlin');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
  ('de', '*50', '',  'switch',  'night'),
  ('de', '*76', '',  'dnd',     NULL),
  ('de', '*21', '!', 'forward', NULL),
  ('de', '*98', '',  'service', 'voicemail');

INSERT INTO numbers (number, exchange, name) VALUES ('30250', 'berlin', 'Support');
INSERT INTO members (number, member) VALUES ('30250', '30202');
INSERT INTO schedules (name) VALUES ('office');
INSERT INTO schedule_windows (schedule, first_day, last_day, opens, closes) VALUES ('office', 'mon', 'fri', '09:00', '17:00');

INSERT INTO forwards (number, target, schedule, closed) VALUES ('30250', 'service:closed', 'office', 1);
INSERT INTO forwards (number, target, switch) VALUES ('30200', 'service:closed', 'night');
INSERT INTO forwards (number, reason, target)
  SELECT number, 'unanswered', 'service:leave-message' FROM numbers WHERE exchange = 'berlin';
