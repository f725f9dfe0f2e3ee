"""What a column can be while a file is being read, besides the roles that a study knows."""

from lifetable.reading.block import IGNORE
from lifetable.study.roles import BIRTH_ROLES, ERROR_ROLES, ROLES, SURVIVAL_ROLES

GROUP, AGE_END = "group", "age_end"
DERIVED, EXPECTANCY, NET_MATERNITY = "derived", "expectancy", "net_maternity"

# Variation between years goes to a study's forecast. Until then it is handled as an SE is.
YEARLY = {"survival_sd": "survival_se", "fecundity_sd": "fecundity_se"}
SPREADS = (*ERROR_ROLES, *YEARLY)

CHOICES = {role: each.label for role, each in ROLES.items()} | {
    "survival_sd": "SD of survival between years",
    "fecundity_sd": "SD of young per female between years",
    AGE_END: "Age at which the class ends",
    GROUP: "Name of the population",
}
RECORD_ROLES = {
    "exit": "Age or date at exit (death or loss)",
    "died": "Whether it died",
    "censored": "Whether it was lost or still alive",
    "entry": "Age or date at entry (tagging)",
    GROUP: "Group",
    "last_alive": "Age or date last seen alive",
    "first_dead": "Age or date first seen dead",
    "born": "Date of birth",
    "death": "Age or date of death; blank if alive",
    "duration": "Time followed after entry",
    "count": "Number of animals that the row stands for",
    "losses": "Number lost at that age, beside the number that died",
    "at_risk": "Number at risk at that age, beside the number that died",
    "animal": "The animal's name or tag",
}
COHORT_ROLES = {
    "young": "Young found at that visit",
    "duration": "Time spent in a stage",
    "sex": "Sex: F, M, or N if it died young",
    "development": "Time from birth to the sheet's age 0",
    "immature_survival": "Share that live to adulthood",
    "female_share": "Female share of the young",
}
# Other names by which a role of records may be asked for.
ALIASES = {"age": "exit", "alive": "censored"}
MEASURES = (*SURVIVAL_ROLES, "population")
VALUES = (*MEASURES, *BIRTH_ROLES)
RATES = ("survival", "survival_into", "mortality")
LEFT_OUT = (IGNORE, DERIVED, EXPECTANCY, NET_MATERNITY)


def in_a_sentence(role: str) -> str:
    return CHOICES[role][0].lower() + CHOICES[role][1:]


SHORT_NAMES = {role: each.heading for role, each in ROLES.items()} | {
    "survival_sd": "SD of survival",
    "fecundity_sd": "SD of young",
    AGE_END: "End of class",
    GROUP: "Group",
    "exit": "Exit",
    "died": "Died?",
    "censored": "Lost or alive?",
    "entry": "Entry",
    "last_alive": "Last alive",
    "first_dead": "First dead",
    "born": "Birth",
    "death": "Death",
    "count": "How many",
    "losses": "How many lost",
    "at_risk": "At risk",
    "animal": "Name or tag",
    "sex": "Sex",
    "development": "Development",
    "immature_survival": "Immature survival",
    "female_share": "Female share",
}
