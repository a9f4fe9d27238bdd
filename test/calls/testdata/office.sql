-- An office that uses all of call handling. Berlin is the PBX under test.

INSERT INTO regions (name, parent, level, code) VALUES ('company', NULL, 1, ''), ('berlin', 'company', 0, '30'), ('munich', 'company', 0, '89');

INSERT INTO dial_plans (name) VALUES ('office');
INSERT INTO exchanges (name, region, country, area_code, dial_plan, emergency_caller, time_zone) VALUES
  ('berlin', 'berlin', 'DE', '30', 'office', '+493023125200', 'Europe/Berlin'),
  ('munich', 'munich', 'DE', '89', 'office', '+498999998200', 'Europe/Berlin');
INSERT INTO ddi_ranges (number_prefix, e164_prefix, digits) VALUES ('302', '+4930231252', 2), ('303', '+4930231253', 2);

INSERT INTO classes (name, max_outside_calls, ask_pin) VALUES
  ('staff', NULL, 0), ('front-desk', NULL, 0), ('home', NULL, 0), ('guest', NULL, 1), ('metered', 1, 0);
INSERT INTO class_rules (class, prefix, kind, allow) VALUES
  ('staff', '', '', 1), ('front-desk', '', '', 1), ('metered', '', '', 1), ('home', '49', '', 1), ('guest', '89', 'own', 0);
INSERT INTO pins (name, pin, class) VALUES ('pat', '97531', 'home');
INSERT INTO switches (name, exchange, class) VALUES ('night', 'berlin', 'front-desk');

INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
  ('office', '',     '[2-5]XX', 'local',   NULL),
  ('office', '7',    'X.',      'level1',  NULL),
  ('office', '0',    'X.',      'public',  NULL),
  ('office', '*97',  '',        'service', 'told'),
  ('office', '*280', '',        'switch',  'night'),
  ('office', '*72',  '!',       'forward', NULL),
  ('office', '*76',  '',        'dnd',     NULL);

INSERT INTO numbers (number, exchange, name, hunt, ring_seconds, service) VALUES
  ('30200', 'berlin', 'Reception',  NULL,       NULL, NULL),
  ('30201', 'berlin', 'Accounts',   NULL,       NULL, NULL),
  ('30202', 'berlin', 'Sales',      NULL,       NULL, NULL),
  ('30203', 'berlin', 'Buying',     NULL,       1,    NULL),
  ('30204', 'berlin', 'Support',    NULL,       NULL, NULL),
  ('30205', 'berlin', 'Stores',     NULL,       NULL, NULL),
  ('30206', 'berlin', 'Dispatch',   NULL,       NULL, NULL),
  ('30207', 'berlin', 'Counsel',    NULL,       NULL, NULL),
  ('30208', 'berlin', 'Retired',    NULL,       NULL, NULL),
  ('30209', 'berlin', 'Director',   NULL,       NULL, NULL),
  ('30211', 'berlin', 'Unplugged',  NULL,       NULL, NULL),
  ('30220', 'berlin', 'Annex line', NULL,       NULL, NULL),
  ('30221', 'berlin', 'Metered',    NULL,       NULL, NULL),
  ('30300', 'berlin', 'Closed',     NULL,       NULL, NULL),
  ('30301', 'berlin', 'Open',       NULL,       NULL, NULL),
  ('30302', 'berlin', 'Choosy',     NULL,       NULL, NULL),
  ('30310', 'berlin', 'Team',       'parallel', NULL, NULL),
  ('30311', 'berlin', 'Follow me',  'serial',   NULL, NULL),
  ('30312', 'berlin', 'Both sites', 'parallel', NULL, NULL),
  ('30313', 'berlin', 'Warehouse',  'parallel', NULL, NULL),
  ('30314', 'berlin', 'Hurried',    'serial',   1,    NULL),
  ('30320', 'berlin', 'Menu',       NULL,       NULL, 'menu'),
  ('30321', 'berlin', 'Doorway',    NULL,       NULL, 'doorway'),
  ('30322', 'berlin', 'Checked',    NULL,       NULL, NULL),
  ('30401', 'berlin', 'Guest room', NULL,       NULL, NULL),
  ('30402', 'berlin', 'Annex',      NULL,       NULL, NULL),
  ('89251', 'munich', 'Workshop',   NULL,       NULL, NULL);

INSERT INTO accesses (name, exchange, default_number, class) VALUES
  ('reception', 'berlin', '30200', 'front-desk'),
  ('201',       'berlin', '30201', 'staff'),
  ('202',       'berlin', '30202', 'staff'),
  ('203',       'berlin', '30203', 'staff'),
  ('204',       'berlin', '30204', 'staff'),
  ('205',       'berlin', '30205', 'staff'),
  ('206',       'berlin', '30206', 'staff'),
  ('207',       'berlin', '30207', 'staff'),
  ('209',       'berlin', '30209', 'staff'),
  ('absent',    'berlin', '30211', 'staff'),
  ('metered',   'berlin', '30221', 'metered'),
  ('guest',     'berlin', '30401', 'guest'),
  ('annex',     'berlin', '30402', 'guest'),
  ('251',       'munich', '89251', 'staff');
INSERT INTO assignments (number, access) SELECT default_number, name FROM accesses;
INSERT INTO assignments (number, access) VALUES
  ('30220', '206'), ('30300', '204'), ('30301', '204'), ('30302', '204'), ('30311', '204'), ('30322', '204');

UPDATE accesses SET forward_class = 'home'             WHERE name = '204';
UPDATE accesses SET colr = 'permanent'                 WHERE name = '207';
UPDATE accesses SET max_calls = 1                      WHERE name = '209';
UPDATE accesses SET emergency_caller = '+493023125220' WHERE name = 'annex';

INSERT INTO members (number, member, position, confirm) VALUES
  ('30310', '30202', 1, 0), ('30310', '30204', 1, 0), ('30310', '+491713920012', 1, 1),
  ('30311', '+491713920012', 2, 1), ('30311', '30201', 3, 0),
  ('30312', '30204', 1, 0), ('30312', '89251', 1, 0),
  ('30313', '30204', 1, 0), ('30313', '30209', 1, 0),
  ('30314', '30204', 1, 0), ('30314', '30211', 2, 0);

-- 'open' holds all week. 'shut' holds only on holidays, and there are none.
INSERT INTO schedules (name) VALUES ('open'), ('shut');
INSERT INTO schedule_windows (schedule, first_day, last_day) VALUES ('open', 'mon', 'sun'), ('shut', 'holiday', NULL);

INSERT INTO forwards (number, reason, target) VALUES
  ('30202', 'unanswered',  'service:leave-message'),
  ('30203', 'no-answer',   '30204'),
  ('30205', 'busy',        '30206'),
  ('30206', 'busy',        '30205'),
  ('30208', 'always',      '30202'),
  ('30209', 'busy',        'service:leave-message'),
  ('30211', 'unreachable', '+491713920012'),
  ('30220', 'always',      'service:closed'),
  ('30310', 'unanswered',  'service:leave-message'),
  ('30313', 'busy',        '30205'),
  ('30314', 'no-answer',   'service:leave-message'),
  ('30322', 'always',      'service:hand-back');
INSERT INTO forwards (number, target, schedule, closed) VALUES ('30300', 'service:closed', 'shut', 1), ('30301', 'service:closed', 'open', 1);
INSERT INTO forwards (number, target, switch) VALUES ('30200', '+491713920012', 'night');
INSERT INTO forwards (number, target, caller) VALUES ('30302', 'busy', 'anonymous'), ('30302', '30205', '+4940');

INSERT INTO contacts (number, name) VALUES ('+496990009555', 'Frankfurt Freight');

INSERT INTO trunks (name, exchange, endpoint, kind, peer, format, trusted) VALUES
  ('ber-muc', 'berlin', 'munich', 'tie', 'munich', 'complete', 1),
  ('muc-ber', 'munich', 'berlin', 'tie', 'berlin', 'complete', 1);
INSERT INTO trunks (name, exchange, format, trusted, default_caller) VALUES
  ('carrier-a', 'berlin', 'e164', 1, '+493023125200'),
  ('carrier-b', 'berlin', 'e164', 0, '+493023125205');
INSERT INTO trunk_ranges (trunk, prefix) VALUES ('carrier-a', '+493023125');
INSERT INTO trunk_callers (trunk, prefix) VALUES ('carrier-b', '30205');
INSERT INTO routes (trunk, plan, prefix, priority) VALUES
  ('ber-muc', 'pnp', '89', 1), ('muc-ber', 'pnp', '', 1),
  ('carrier-b', 'e164', '', 1), ('carrier-a', 'e164', '', 2), ('carrier-a', 'emergency', '', 1);
