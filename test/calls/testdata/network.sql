-- The network that the call scenarios run on. Berlin is the PBX under test.

INSERT INTO regions (name, parent, level, code) VALUES
  ('world',   NULL,      2, ''),
  ('europe',  'world',   1, '4'),
  ('america', 'world',   1, '1'),
  ('berlin',  'europe',  0, '30'),
  ('munich',  'europe',  0, '891'),
  ('hamburg', 'europe',  0, '40'),
  ('london',  'europe',  0, '20'),
  ('newyork', 'america', 0, '');

INSERT INTO dial_plans (name) VALUES ('office');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
  ('office', '',     '[2-5]XX', 'local',       NULL),
  ('office', '7',    'X.',      'level1',      NULL),
  ('office', '8',    'X.',      'level2',      NULL),
  ('office', '0',    'X.',      'public',      NULL),
  ('office', '6',    'XX',      'abbreviated', NULL),
  ('office', '*7',   'X.',      'x121',        NULL),
  ('office', '*31#', '.',       'hide',        NULL),
  ('office', '#31#', '.',       'show',        NULL),
  ('office', '*98',  'XXX',     'service',     'voicemail');

INSERT INTO exchanges (name, region, country, area_code, dial_plan, emergency_caller, time_zone) VALUES
  ('berlin',  'berlin',  'DE', '30',  'office', '+493023125200', 'Europe/Berlin'),
  ('munich',  'munich',  'DE', '89',  'office', '+498999998200', NULL),
  ('hamburg', 'hamburg', 'DE', '40',  'office', '+494066969200', NULL),
  ('london',  'london',  'GB', '20',  'office', '+442079460200', NULL),
  ('newyork', 'newyork', 'US', '212', 'office', '+12125550100',  NULL);

-- Berlin 2xx and 3xx have direct dial-in; 4xx and 5xx have none.
INSERT INTO ddi_ranges (number_prefix, e164_prefix, digits) VALUES
  ('4302', '+4930231252', 2), ('4303', '+4930231253', 2), ('48912', '+4989999982', 2), ('4202', '+4420794602', 2);

INSERT INTO numbers (number, exchange, name) VALUES
  ('430200',  'berlin',  'Reception'),
  ('430201',  'berlin',  'Accounts'),
  ('430202',  'berlin',  'Sales'),
  ('430203',  'berlin',  'Sales fax'),
  ('430204',  'berlin',  'Personnel'),
  ('430205',  'berlin',  'O''Neil, Pat'),
  ('430206',  'berlin',  'Counsel'),
  ('430207',  'berlin',  'Terminals'),
  ('430208',  'berlin',  'Home office'),
  ('430209',  'berlin',  'Büro'),
  ('430210',  'berlin',  'Workshop'),
  ('430211',  'berlin',  'Unplugged'),
  ('430212',  'berlin',  'Custom'),
  ('430213',  'berlin',  'Switchboard'),
  ('430401',  'berlin',  'Lobby'),
  ('4891251', 'munich',  'Dispatch'),
  ('4891252', 'munich',  'Stores'),
  ('440261',  'hamburg', 'Harbour'),
  ('420271',  'london',  'Trading'),
  ('12001',   'newyork', 'Research');

INSERT INTO numbers (number, exchange, name, hunt, ring_seconds, service, second_stage) VALUES
  ('430300', 'berlin', 'Support',      'serial',   NULL, NULL,         NULL),
  ('430301', 'berlin', 'Everyone',     'parallel', NULL, NULL,         NULL),
  ('430302', 'berlin', 'Impatient',    'serial',   1,    NULL,         NULL),
  ('430303', 'berlin', 'Call centre',  'parallel', NULL, NULL,         NULL),
  ('430304', 'berlin', 'Advice',       'parallel', NULL, NULL,         NULL),
  ('430305', 'berlin', 'Front desks',  'parallel', NULL, NULL,         NULL),
  ('430306', 'berlin', 'Odd phones',   'parallel', NULL, NULL,         NULL),
  ('430398', 'berlin', 'Call-through', NULL,       NULL, NULL,         'public'),
  ('430399', 'berlin', 'Dial-in',      NULL,       NULL, NULL,         'local'),
  ('430500', 'berlin', 'Conference',   NULL,       NULL, 'conference', NULL);

INSERT INTO aliases (alias, number) VALUES ('abbreviated:11', '+441134960123');

INSERT INTO classes (name) VALUES ('staff'), ('landlines'), ('internal');
INSERT INTO class_rules (class, prefix, kind, allow) VALUES
  ('staff', '', '', 1), ('staff', '447', '', 0), ('landlines', '', '', 1), ('landlines', '', 'mobile', 0);
INSERT INTO class_rules (class, country, allow) VALUES ('staff', 'BS', 0);

INSERT INTO accesses (name, exchange, default_number, class) VALUES
  ('reception', 'berlin', '430200', 'staff'),
  ('201',       'berlin', '430201', 'staff'),
  ('202',       'berlin', '430202', 'staff'),
  ('204',       'berlin', '430204', 'staff'),
  ('205',       'berlin', '430205', 'staff'),
  ('206',       'berlin', '430206', 'staff'),
  ('modem',     'berlin', '430207', 'staff'),
  ('telemetry', 'berlin', '430207', 'staff'),
  ('home',      'berlin', '430208', 'landlines'),
  ('209',       'berlin', '430209', 'staff'),
  ('210',       'berlin', '430210', 'staff'),
  ('absent',    'berlin', '430211', 'staff'),
  ('custom',    'berlin', '430212', 'staff'),
  ('lobby',     'berlin', '430401', 'internal'),
  ('251',       'munich', '4891251', 'staff'),
  ('252',       'munich', '4891252', 'staff'),
  ('261',       'hamburg', '440261', 'staff'),
  ('271',       'london', '420271', 'staff'),
  ('2001',      'newyork', '12001', 'staff');
INSERT INTO assignments (number, access) SELECT default_number, name FROM accesses;

UPDATE accesses SET override = 1                            WHERE name = 'reception';
UPDATE accesses SET identity = 'msn'                        WHERE name = '202';
UPDATE accesses SET clir = 'restricted', colr = 'permanent' WHERE name IN ('204', '252');
UPDATE accesses SET clir = 'permanent'                      WHERE name = '206';
UPDATE accesses SET subaddress = '11'                       WHERE name = 'modem';
UPDATE accesses SET subaddress = '22'                       WHERE name = 'telemetry';
UPDATE accesses SET emergency_caller = '+493023125208'      WHERE name = 'home';
UPDATE accesses SET identity = 'unscreened', format = 'explicit' WHERE name = '209';
UPDATE accesses SET clip = 0, colp = 0                      WHERE name = '210';

INSERT INTO assignments (number, access, position) VALUES
  ('430203', '202', 1),
  ('430213', 'reception', 1), -- no emergency call shows this number, so none is called back by it
  ('430300', '202', 1), ('430300', 'absent', 2), ('430300', '205', 3),
  ('430301', '202', 1), ('430301', '205', 1),
  ('430302', '202', 1), ('430302', '205', 2),
  ('430304', '204', 1), ('430304', '205', 1),
  ('430305', 'reception', 1), ('430305', '205', 1),
  ('430306', '205', 1), ('430306', '209', 1), ('430306', '210', 1);

-- The call centre is as large as a group can be, and only its last member is plugged in.
WITH RECURSIVE seat (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM seat WHERE n < 199)
INSERT INTO accesses (name, exchange, default_number, class)
  SELECT 'absent-call-centre-seat-' || n, 'berlin', '430303', 'staff' FROM seat;
INSERT INTO assignments (number, access) SELECT '430303', name FROM accesses WHERE name GLOB 'absent-call-*';
INSERT INTO assignments (number, access, position) VALUES ('430303', '205', 2);

INSERT INTO trunks (name, exchange, endpoint, kind, peer, format, trusted) VALUES
  ('ber-muc', 'berlin',  'munich',  'tie', 'munich',  'explicit', 1),
  ('ber-lon', 'berlin',  'london',  'tie', 'london',  'complete', 1),
  ('ber-ham', 'berlin',  'hamburg', 'tie', 'hamburg', 'complete', 0),
  ('ber-nyc', 'berlin',  'newyork', 'tie', 'newyork', 'explicit', 1),
  ('muc-ber', 'munich',  'berlin',  'tie', 'berlin',  'explicit', 1),
  ('lon-ber', 'london',  'berlin',  'tie', 'berlin',  'complete', 1),
  ('ham-ber', 'hamburg', 'berlin',  'tie', 'berlin',  'complete', 0),
  ('nyc-ber', 'newyork', 'berlin',  'tie', 'berlin',  'explicit', 1),
  ('x25',     'berlin',  NULL,  'gateway', NULL,      'explicit', 0);

INSERT INTO trunks (name, exchange, format, trusted, unscreened, default_caller) VALUES
  ('carrier-a',      'berlin', 'e164',          1, 0, '+493023125200'),
  ('carrier-b',      'berlin', 'national',      0, 1, NULL),
  ('carrier-c',      'berlin', 'international', 0, 0, '+493023125200'),
  ('carrier-d',      'berlin', 'international', 0, 0, '+493023125200'),
  ('limited',        'berlin', 'e164',          0, 0, '+493023125200'),
  ('disabled',       'berlin', 'e164',          0, 0, '+493023125200'),
  ('call-through',   'berlin', 'international', 0, 0, '+493023125200'),
  ('absent-carrier', 'berlin', 'e164',          0, 0, '+493023125200');

UPDATE trunks SET tech_prefix = '99#', called_from = 'to', privacy_off = 'allowed', attendant = '430200'
  WHERE name = 'carrier-c';
UPDATE trunks SET max_channels = 1                WHERE name = 'limited';
UPDATE trunks SET enabled = 0                     WHERE name = 'disabled';
UPDATE trunks SET access_number = '+493023125900' WHERE name = 'call-through';
INSERT INTO failover_causes (trunk, cause) VALUES ('carrier-c', 21);
INSERT INTO trunk_ranges (trunk, prefix) VALUES ('carrier-a', '+493023125'), ('carrier-c', '+493023125');

-- 'open' holds all week. 'shut' holds only on holidays, and there are none.
INSERT INTO schedules (name) VALUES ('open'), ('shut');
INSERT INTO schedule_windows (schedule, first_day, last_day) VALUES ('open', 'mon', 'sun'), ('shut', 'holiday', NULL);

INSERT INTO routes (trunk, plan, prefix, priority) VALUES
  ('ber-muc',   'pnp',       '4891', 1),
  ('ber-lon',   'pnp',       '420',  1),
  ('ber-ham',   'pnp',       '440',  1),
  ('ber-nyc',   'pnp',       '1',    1),
  ('carrier-a', 'pnp',       '',     9),
  ('carrier-a', 'e164',      '',     9),
  ('carrier-b', 'e164',      '39',   1),
  ('carrier-d', 'e164',      '1',    1),
  ('carrier-a', 'short',     '',     1),
  ('limited',   'emergency', '110',  1),
  ('carrier-a', 'emergency', '',     2),
  ('carrier-b', 'emergency', '',     3),
  ('x25',       'x121',      '2624', 1),
  ('muc-ber',   'pnp',       '',     1),
  ('muc-ber',   'e164',      '',     1),
  ('muc-ber',   'emergency', '',     1),
  ('lon-ber',   'pnp',       '',     1),
  ('ham-ber',   'pnp',       '',     1),
  ('nyc-ber',   'pnp',       '',     1);

-- Each hundred of Frankfurt's +49 69 90009xxx tries one feature. carrier-a is the last resort.
INSERT INTO routes (trunk, prefix, priority) VALUES
  ('absent-carrier', '4969900090', 1),
  ('carrier-b',      '4969900091', 1),
  ('carrier-a',      '4969900092', 1), ('carrier-b', '4969900092', 2),
  ('carrier-c',      '4969900093', 1),
  ('limited',        '4969900094', 1),
  ('disabled',       '4969900095', 1),
  ('call-through',   '4969900098', 1);
INSERT INTO routes (trunk, prefix, weight) VALUES ('carrier-b', '4969900096', 1), ('carrier-d', '4969900096', 4);
INSERT INTO routes (trunk, prefix, schedule, valid_from, valid_to) VALUES
  ('carrier-b', '49699000971', 'open',   '',           ''),
  ('carrier-b', '49699000972', 'shut',   '',           ''),
  ('carrier-b', '49699000973', 'always', '',           '2020-12-31'),
  ('carrier-b', '49699000974', 'always', '2999-01-01', '');
INSERT INTO ported_numbers (prefix, route_as) VALUES ('+496990009900', '4969900091');

INSERT INTO blocked_callers (prefix) VALUES ('+4940669696');

-- Other networks: a private one, whose 5xx are our 4995xx, and an X.121 and an OSI one.
INSERT INTO trunks (name, exchange, kind, format, escape_digit) VALUES
  ('partner', 'berlin', 'foreign', 'complete',    '0'),
  ('x25old',  'berlin', 'gateway', 'x121-escape', '9'),
  ('osi',     'berlin', 'gateway', 'nsap',        '0');
INSERT INTO mappings (trunk, number_prefix, foreign_prefix) VALUES ('partner', '4995', '5'), ('partner', '4302', '88');
INSERT INTO routes (trunk, plan, prefix) VALUES ('partner', 'pnp', '4995'), ('x25old', 'x121', '2342'), ('osi', 'nsap', '470005');
INSERT INTO aliases (alias, number) VALUES ('x121:26245300012345', '430203'), ('nsap:39276f0000000000000000000a', '430209');
