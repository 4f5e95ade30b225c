/** Those that a plan can have. Later releases may add more. */
export const WARNING_CODES = [
  'possible_secret',
  'possible_typo',
  'managed_area',
  'schema_dropped',
  'ambiguous_value',
  'invalid_flag',
  'invalid_key_vault_reference',
  'hidden_flag',
  'inherited_change',
  'name_reused',
];
