package wire

// Versioned lets a save name the settings that it was based on.
type Versioned struct {
	Version string `json:"version,omitempty" maxLength:"64" doc:"As it was read. A save is refused if the settings have changed since. Without it, a save replaces whatever is there."`
}

// VersionedSettings is the site's name and texts, as an admin edits them.
type VersionedSettings struct {
	Settings
	Versioned
}

// VersionedLanguageChoices is the languages that are switched off, as an admin edits them.
type VersionedLanguageChoices struct {
	LanguageChoices
	Versioned
}

// VersionedWording is what the site has reworded in one language, as an admin edits it.
type VersionedWording struct {
	Wording Wording `json:"wording"`
	Versioned
}

// VersionedStatuses is the site's own statuses, as an admin edits them.
type VersionedStatuses struct {
	Statuses
	Versioned
}

// VersionedSecurity is the security settings, as an admin edits them.
type VersionedSecurity struct {
	Security
	Versioned
}

// VersionedOnion is the onion address, and who must use it. The version covers only the latter.
type VersionedOnion struct {
	Onion
	Versioned
}

// VersionedOnionOnly sets who must use the onion address.
type VersionedOnionOnly struct {
	OnionOnly
	Versioned
}

// VersionedQuestionnaire is a questionnaire, as an admin edits it.
type VersionedQuestionnaire struct {
	Questionnaire
	Versioned
}
