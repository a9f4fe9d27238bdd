INSERT INTO dial_rules (dial_plan, prefix, pattern, means, target) VALUES
  ('office', '*51', 'X',   'service', 'unpark'),
  ('office', '*55', '',    'service', 'unpark'),
  ('office', '*8',  'XX',  'service', 'old-code'),
  ('office', '*52', 'XXX', 'service', 'member'),
  ('office', '*53', '',    'dnd',     NULL),
  ('office', '*54', '',    'switch',  'lunch');
INSERT INTO switches (name, exchange) VALUES ('lunch', 'berlin');
INSERT INTO numbers (number, exchange, service) VALUES
  ('430390', 'berlin', 'queue-204'), ('430391', 'berlin', 'queue-205'), ('430392', 'berlin', 'park'),
  ('430393', 'berlin', 'menu'), ('430394', 'berlin', 'operator');
INSERT INTO forwards (number, reason, target) VALUES
  ('430205', 'unanswered', 'service:leave-message'), ('430206', 'busy', '+491713920012'), ('430208', 'busy', 'service:leave-message');
