/** The names that catcli and gocatcli give a catalog unless they are told another. */
export const USUAL_CATALOG_NAMES = ['catcli.catalog', 'gocatcli.catalog', 'gocatcli.toml'];
