-- The example: four sites on three region levels, with numbers that are reserved for fiction.
--
-- Ties join newyork, london, berlin and munich in a row, and munich to a PBX outside the plan.
-- Every site has a carrier. Berlin has a second, cheaper one, and two X.121 gateways.
-- At the end, Berlin's Sales shows a ring group with opening hours, a night switch and voicemail.

INSERT INTO regions (name, parent, level, code) VALUES
  ('world',   NULL,      2, ''),
  ('europe',  'world',   1, '4'),
  ('america', 'world',   1, '1'),
  ('berlin',  'europe',  0, '30'),
  ('munich',  'europe',  0, '891'),
  ('london',  'europe',  0, '20'),
  ('newyork', 'america', 0, '');

INSERT INTO dial_plans (name) VALUES ('de'), ('gb'), ('us');

INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
  ('de', '',     '[2-5]XX', 'local',       NULL),
  ('de', '7',    'X.',      'level1',      NULL),
  ('de', '8',    'X.',      'level2',      NULL),
  ('de', '0',    'X.',      'public',      NULL),
  ('de', '6',    'XX',      'abbreviated', NULL),
  ('de', '*7',   'X.',      'x121',        NULL),
  ('de', '*31#', '.',       'hide',        NULL),
  ('de', '#31#', '.',       'show',        NULL),
  ('de', '*98',  '',        'service',     'voicemail'),
  ('gb', '',     '[2-5]XX', 'local',       NULL),
  ('gb', '7',    'X.',      'level1',      NULL),
  ('gb', '8',    'X.',      'level2',      NULL),
  ('gb', '9',    'X.',      'public',      NULL),
  ('gb', '141',  '.',       'hide',        NULL),
  ('us', '',     '[2-5]XXX','local',       NULL),
  ('us', '8',    'X.',      'level2',      NULL),
  ('us', '9',    'X.',      'public',      NULL),
  ('us', '*67',  '.',       'hide',        NULL);

INSERT INTO exchanges (name, region, country, area_code, dial_plan, emergency_caller) VALUES
  ('berlin',  'berlin',  'DE', '30',  'de', '+493023125200'),
  ('munich',  'munich',  'DE', '89',  'de', '+498999998200'),
  ('london',  'london',  'GB', '20',  'gb', '+442079460200'),
  ('newyork', 'newyork', 'US', '212', 'us', '+12125550100');

-- Berlin 2xx and 3xx have direct dial-in; 4xx and 5xx have none.
INSERT INTO ddi_ranges (number_prefix, e164_prefix, digits) VALUES
  ('4302',  '+4930231252', 2),
  ('4303',  '+4930231253', 2),
  ('48912', '+4989999982', 2),
  ('4202',  '+4420794602', 2);

INSERT INTO numbers (number, exchange, name, e164, hunt, service) VALUES
  ('430200',  'berlin',  'Reception', NULL, NULL, NULL),
  ('430201',  'berlin',  'Desk 201',  NULL, NULL, NULL),
  ('430202',  'berlin',  'Desk 202',  NULL, NULL, NULL),
  ('430203',  'berlin',  'Fax 203',   NULL, NULL, NULL),
  ('430204',  'berlin',  'Büro 204',  NULL, NULL, NULL),
  ('430300',  'berlin',  'Support',   NULL, 'serial', NULL),
  ('430401',  'berlin',  'Lobby',     NULL, NULL, NULL),
  ('430500',  'berlin',  'Conference', NULL, NULL, 'conference'),
  ('4891201', 'munich',  'Desk 201',  NULL, NULL, NULL),
  ('420201',  'london',  'Desk 201',  NULL, NULL, NULL),
  ('12001',   'newyork', 'Desk 2001', '+12125550101', NULL, NULL);

INSERT INTO aliases (alias, number) VALUES
  ('abbreviated:10',      '12001'),
  ('abbreviated:11',      '+441134960123'),
  ('+493023125999',       '430300'),
  ('+498999998200',       '4891201'),  -- each site's emergency caller ID must ring somebody
  ('+442079460200',       '420201'),
  ('+12125550100',        '12001'),
  ('x121:26245300012345', '430203');

INSERT INTO classes (name) VALUES ('staff'), ('internal');
INSERT INTO class_rules (class, prefix, allow) VALUES
  ('staff', '', 1), ('staff', '49900', 0), ('staff', '449', 0);

INSERT INTO accesses (name, exchange, endpoint, default_number, identity, clir, colr, override, class, format) VALUES
  ('ber-reception', 'berlin',  'reception', '430200',  'fixed',      'allowed',    'allowed',   1, 'staff',    'dialled'),
  ('ber-201',       'berlin',  '201',       '430201',  'fixed',      'allowed',    'allowed',   0, 'staff',    'dialled'),
  ('ber-202',       'berlin',  '202',       '430202',  'msn',        'allowed',    'allowed',   0, 'staff',    'dialled'),
  ('ber-204',       'berlin',  '204',       '430204',  'unscreened', 'restricted', 'permanent', 0, 'staff',    'explicit'),
  ('ber-lobby',     'berlin',  'lobby',     '430401',  'fixed',      'allowed',    'allowed',   0, 'internal', 'dialled'),
  ('muc-201',       'munich',  '201',       '4891201', 'fixed',      'permanent',  'allowed',   0, 'staff',    'dialled'),
  ('lon-201',       'london',  '201',       '420201',  'fixed',      'allowed',    'allowed',   0, 'staff',    'dialled'),
  ('nyc-2001',      'newyork', '2001',      '12001',   'fixed',      'allowed',    'allowed',   0, 'staff',    'dialled');

INSERT INTO assignments (number, access, position) VALUES
  ('430200', 'ber-reception', 1), ('430201', 'ber-201', 1), ('430202', 'ber-202', 1),
  ('430203', 'ber-202', 1), ('430204', 'ber-204', 1), ('430401', 'ber-lobby', 1),
  ('430300', 'ber-202', 1), ('430300', 'ber-201', 2),
  ('4891201', 'muc-201', 1), ('420201', 'lon-201', 1), ('12001', 'nyc-2001', 1);

INSERT INTO trunks (name, exchange, endpoint, kind, peer, format, trusted, unscreened, default_caller) VALUES
  ('ber-muc',    'berlin',  'munich',    'tie',     'munich',  'explicit',      1, 0, NULL),
  ('ber-lon',    'berlin',  'london',    'tie',     'london',  'complete',      1, 0, NULL),
  ('ber-main',   'berlin',  'carrier-a', 'public',  NULL,      'e164',          1, 0, '+493023125200'),
  ('ber-cheap',  'berlin',  'carrier-b', 'public',  NULL,      'national',      0, 1, NULL),
  ('ber-x25',    'berlin',  'x25',       'gateway', NULL,      'explicit',      0, 0, NULL),
  ('ber-x25old', 'berlin',  'x25old',    'gateway', NULL,      'x121-escape',   0, 0, NULL),
  ('muc-ber',    'munich',  'berlin',    'tie',     'berlin',  'explicit',      1, 0, NULL),
  ('muc-old',    'munich',  'oldpbx',    'tie',     NULL,      'complete',      1, 0, NULL),
  ('muc-main',   'munich',  'carrier',   'public',  NULL,      'international', 1, 0, '+498999998200'),
  ('lon-ber',    'london',  'berlin',    'tie',     'berlin',  'complete',      1, 0, NULL),
  ('lon-nyc',    'london',  'newyork',   'tie',     'newyork', 'explicit',      1, 0, NULL),
  ('lon-main',   'london',  'carrier',   'public',  NULL,      'national',      1, 0, '+442079460200'),
  ('nyc-lon',    'newyork', 'london',    'tie',     'london',  'explicit',      1, 0, NULL),
  ('nyc-main',   'newyork', 'carrier',   'public',  NULL,      'e164',          1, 0, '+12125550100');

INSERT INTO trunk_ranges (trunk, prefix) VALUES
  ('ber-main', '+493023125'), ('muc-main', '+498999998'),
  ('lon-main', '+442079460'), ('nyc-main', '+121255501');

INSERT INTO routes (trunk, plan, prefix, priority, cost) VALUES
  ('ber-muc',    'pnp',       '4891', 1, 0),
  ('ber-lon',    'pnp',       '420',  1, 0),
  ('ber-lon',    'pnp',       '1',    1, 0),
  ('ber-main',   'pnp',       '',     2, 0),      -- overflow through the public network
  ('ber-lon',    'e164',      '44',   1, 0),      -- leave the private network in London
  ('ber-main',   'e164',      '',     2, 0.05),
  ('ber-main',   'e164',      '49',   2, 0.01),
  ('ber-cheap',  'e164',      '49',   2, 0.005),
  ('ber-cheap',  'e164',      '4917', 2, 0.09),
  ('ber-cheap',  'e164',      '1',    2, 0.02),
  ('ber-main',   'short',     '',     1, 0),
  ('ber-main',   'emergency', '',     1, 0),
  ('ber-x25',    'x121',      '',     1, 0),
  ('ber-x25old', 'x121',      '',     2, 0),
  ('muc-ber',    'pnp',       '',     1, 0),
  ('muc-old',    'pnp',       '48915',1, 0),
  ('muc-main',   'e164',      '',     1, 0),
  ('muc-main',   'emergency', '',     1, 0),
  ('lon-ber',    'pnp',       '4',    1, 0),
  ('lon-nyc',    'pnp',       '1',    1, 0),
  ('lon-main',   'e164',      '',     1, 0),
  ('lon-main',   'emergency', '',     1, 0),
  ('nyc-lon',    'pnp',       '4',    1, 0),
  ('nyc-main',   'e164',      '',     1, 0),
  ('nyc-main',   'emergency', '',     1, 0);

-- Sales, extension 350, rings two desks together. Outside its hours, on a holiday, or while the night
-- switch is on, callers hear that it is closed. A call that nobody takes goes to voicemail.
UPDATE exchanges SET time_zone = 'Europe/Berlin' WHERE name = 'berlin';
INSERT INTO schedules (name) VALUES ('sales-hours');
INSERT INTO schedule_windows (schedule, first_day, last_day, opens, closes) VALUES ('sales-hours', 'mon', 'fri', '09:00', '17:00');
INSERT INTO holidays (exchange, day, name) VALUES ('berlin', '2028-10-03', 'German Unity Day');
INSERT INTO switches (name, exchange, class) VALUES ('sales-night', 'berlin', 'staff');

INSERT INTO numbers (number, exchange, name) VALUES ('430350', 'berlin', 'Sales');
INSERT INTO members (number, member) VALUES ('430350', '430201'), ('430350', '430202');

INSERT INTO forwards (number, reason, target, schedule, closed, switch) VALUES
  ('430350', 'always',     'service:closed',        'sales-hours', 1, NULL),
  ('430350', 'always',     'service:closed',        'always',      0, 'sales-night'),
  ('430350', 'unanswered', 'service:leave-message', 'always',      0, NULL),
  ('420201', 'unanswered', 'service:leave-message', 'always',      0, NULL);

-- Feature codes: Berlin's staff turn the night switch, and London's phones set a forward or do-not-disturb.
INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
  ('de', '*280', '',  'switch',  'sales-night'),
  ('gb', '*72',  '!', 'forward', NULL),
  ('gb', '*76',  '',  'dnd',     NULL),
  ('gb', '*98',  '',  'service', 'voicemail');
