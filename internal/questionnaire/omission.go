package questionnaire

import "letterlock/wire"

// omissionDetails explains each code. The staff catalogue has the same codes under "omission.".
var omissionDetails = map[string]string{
	"attachment":    "Its link, picture or other attachment was left out.",
	"blocking":      "An option that stopped the report from being sent no longer does.",
	"condition":     "It depended on an answer that does not come before it, and is now always shown.",
	"date_limits":   "Its earliest and latest date are not enforced.",
	"date_range":    "The date range became two dates.",
	"empty":         "It has no questions or options, perhaps because it refers to a template that is not in the file, and was left out.",
	"identity":      "Identity is not a question here. A channel asks for it, and locks it separately.",
	"language":      "A translation with an unknown language code was left out.",
	"nesting":       "Its groups are nested too deeply, so its questions were moved up a level.",
	"no_label":      "It had no label, and was given a placeholder.",
	"option_hint":   "The hints on its options were left out.",
	"pattern":       "Its answer is no longer checked against a pattern.",
	"routing":       "An option that chose the recipients no longer does.",
	"score":         "Scores are not supported. What a score used to reveal is now shown without one.",
	"shortened":     "A text was too long, and was cut.",
	"unknown_field": "It has fields that this release does not know, which were left out.",
	"unknown_type":  "Its type is unknown, so it became a long text.",
	"voice":         "The voice recording became a file upload.",
}

func omission(where, code string) wire.Omission {
	return wire.Omission{Where: where, Code: code, Detail: omissionDetails[code]}
}
