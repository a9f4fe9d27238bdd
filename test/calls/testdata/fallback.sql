-- An office with voicemail, hours and a night switch, for calls while it has no router.

INSERT INTO dial_plans (name) VALUES ('office');
INSERT INTO exchanges (name, country, area_code, dial_plan, emergency_caller, time_zone) VALUES
  ('berlin', 'DE', '30', 'office', '+493023125200', 'Europe/Berlin');
INSERT INTO switches (name, exchange) VALUES ('night', 'berlin');
INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
  ('office', '',     '[2-5]XX', 'local',  NULL),
  ('office', '0',    'X.',      'public', NULL),
  ('office', '*31#', '.',       'hide',   NULL),
  ('office', '*50',  '',        'switch', 'night'),
  ('office', '*76',  '',        'dnd',    NULL);

INSERT INTO numbers (number, exchange, name, ring_seconds, service) VALUES
  ('200', 'berlin', 'Reception', NULL, NULL),
  ('201', 'berlin', 'Anna',      NULL, NULL),
  ('202', 'berlin', 'Bob',       1,    NULL),
  ('203', 'berlin', 'Unplugged', NULL, NULL),
  ('204', 'berlin', 'Guest',     NULL, NULL),
  ('205', 'berlin', 'Deputy',    NULL, NULL),
  ('206', 'berlin', 'Gateway',   NULL, NULL),
  ('300', 'berlin', 'Sales',     NULL, NULL),
  ('301', 'berlin', 'Open',      NULL, NULL),
  ('302', 'berlin', 'Shut',      NULL, NULL),
  ('303', 'berlin', 'Holiday',   NULL, NULL),
  ('304', 'berlin', 'Choosy',    NULL, NULL),
  ('305', 'berlin', 'Checked',   NULL, NULL),
  ('500', 'berlin', 'Voicemail', NULL, 'voicemail'),
  ('501', 'berlin', 'Menu',      NULL, 'menu'),
  ('502', 'berlin', 'Dial on',   NULL, 'dial-on'),
  ('503', 'berlin', 'Queue',     NULL, 'queue');
INSERT INTO ddi_ranges (number_prefix, e164_prefix, digits) VALUES ('2', '+4930231252', 2), ('3', '+4930231253', 2), ('5', '+4930231255', 2);

INSERT INTO classes (name) VALUES ('staff'), ('guest');
INSERT INTO class_rules (class, kind, prefix, allow) VALUES ('staff', '', '', 1), ('guest', 'own', '201', 0);

INSERT INTO accesses (name, exchange, default_number, class) VALUES
  ('reception', 'berlin', '200', 'staff'),
  ('201',       'berlin', '201', 'staff'),
  ('202',       'berlin', '202', 'staff'),
  ('absent',    'berlin', '203', 'staff'),
  ('guest',     'berlin', '204', 'guest'),
  ('205',       'berlin', '205', 'staff'),
  ('206',       'berlin', '206', 'staff');
UPDATE accesses SET emergency_caller = '+493023125501' WHERE name = 'guest'; -- whose number is a menu
INSERT INTO assignments (number, access) SELECT default_number, name FROM accesses;
INSERT INTO assignments (number, access) SELECT number, '201' FROM numbers WHERE number BETWEEN '301' AND '305';
INSERT INTO members (number, member) VALUES ('300', '201'), ('300', '205'), ('300', '+447700900123');

-- The test fills in the windows and the holiday from the time at which it runs.
INSERT INTO schedules (name) VALUES ('now'), ('later'), ('workdays');

INSERT INTO forwards (number, reason, target, schedule, closed, switch, caller, argument) VALUES
  ('200', 'always',     'service:closed',        'always',   0, 'night', '',          NULL),
  ('201', 'busy',       '205',                   'always',   0, NULL,    '',          NULL),
  ('202', 'unanswered', 'service:leave-message', 'always',   0, NULL,    '',          NULL),
  ('203', 'unreachable','service:leave-message', 'always',   0, NULL,    '',          NULL),
  ('205', 'busy',       '201',                   'always',   0, NULL,    '',          NULL),
  ('205', 'unanswered', 'service:leave-message', 'always',   0, NULL,    '',          NULL),
  ('301', 'always',     'service:closed',        'now',      1, NULL,    '',          NULL),
  ('302', 'always',     '+447700900123',         'later',    1, NULL,    '',          NULL),
  ('302', 'always',     'service:closed',        'later',    1, NULL,    '',          'evening'),
  ('303', 'always',     'service:closed',        'workdays', 1, NULL,    '',          NULL),
  ('304', 'always',     'busy',                  'always',   0, NULL,    'anonymous', NULL),
  ('304', 'always',     '205',                   'always',   0, NULL,    '+4969',     NULL),
  ('304', 'always',     '200',                   'always',   0, NULL,    'external',  NULL),
  ('305', 'always',     'service:hand-back',     'always',   0, NULL,    '',          NULL);

INSERT INTO trunks (name, exchange, format, default_caller) VALUES
  ('carrier-a', 'berlin', 'e164', '+493023125200'), ('carrier-b', 'berlin', 'e164', '+493023125200');
UPDATE trunks SET called_from = 'p-called-party-id', inbound_prefix = '77', attendant = '205' WHERE name = 'carrier-b';
INSERT INTO trunk_ranges (trunk, prefix) VALUES ('carrier-a', '+493023125'), ('carrier-b', '+493023125');
INSERT INTO routes (trunk, plan, priority) VALUES
  ('carrier-a', 'e164', 1), ('carrier-a', 'short', 1), ('carrier-a', 'emergency', 1), ('carrier-b', 'emergency', 2);
