package globaleaks2

import (
	"slices"

	"letterlock/internal/questionnaire"
)

// maxFieldDepth ends a walk through tables whose links go round in a circle.
const maxFieldDepth = 10

// fieldLibrary assembles live questionnaires from their tables.
type fieldLibrary struct {
	*importer
	fields map[string]row
	// children holds the fields of a step or group, by its id.
	children map[string][]row
	// triggers holds the options that reveal a step or field, by its id.
	triggers map[string][]questionnaire.Trigger
}

func (im *importer) readFieldLibrary() *fieldLibrary {
	l := &fieldLibrary{im, map[string]row{}, map[string][]row{}, map[string][]questionnaire.Trigger{}}
	adopt := func(parent string, child row) {
		if parent != "" && child != nil {
			l.children[parent] = append(l.children[parent], child)
		}
	}
	for _, field := range im.old.table("field") {
		l.fields[field.text("id")] = field
		adopt(field.text("step_id"), field)
		adopt(field.text("fieldgroup_id"), field)
	}
	// Up to version 27, parents are in link tables.
	for _, link := range im.old.table("step_field") {
		adopt(link.text("step_id"), l.fields[link.text("field_id")])
	}
	for _, link := range im.old.table("field_field") {
		adopt(link.text("parent_id"), l.fields[link.text("child_id")])
	}
	return l
}

func (l *fieldLibrary) steps(ownerColumn, owner string) (steps []questionnaire.Field) {
	for _, old := range l.old.table("step") {
		if old.text(ownerColumn) == owner {
			steps = append(steps, l.convert(old, old, nil))
		}
	}
	// Without this setting, GlobaLeaks showed everything whatever the triggers said.
	if l.settings.isSet("enable_experimental_features") {
		l.addTriggers(steps)
	}
	clear(l.triggers)
	return steps
}

// convert takes its content from template, and its place from own. They differ for a reference.
func (l *fieldLibrary) convert(own, template row, ancestors []string) questionnaire.Field {
	id := template.text("id")
	field := questionnaire.Field{
		ID: own.text("id"), Key: template.text("key"), TemplateID: own.text("template_id"), Type: template.text("type"),
		Label: l.localized(template, "label"), Description: l.localized(template, "description"), Hint: l.localized(template, "hint"),
		PresentationOrder: float64(own.number("presentation_order")), Y: float64(own.number("y")), X: float64(own.number("x")),
		Required: own.isSet("required"), MultiEntry: own.isSet("multi_entry"), Attrs: map[string]questionnaire.Attr{},
		TriggeredByScore: l.settings.isSet("enable_experimental_features") && own.isSet("triggered_by_score"),
	}
	// A reference to the identity template can override its settings.
	for _, attr := range slices.Concat(l.old.lookUp("fieldattr", "field_id", id), l.old.lookUp("fieldattr", "field_id", field.ID)) {
		field.Attrs[attr.text("name")] = questionnaire.Attr{Value: l.localized(attr, "value")}
	}
	for _, option := range l.old.lookUp("fieldoption", "field_id", id) {
		field.Options = append(field.Options, questionnaire.Field{
			ID: option.text("id"), Label: l.localized(option, "label"),
			PresentationOrder: float64(option.number("presentation_order")), ScorePoints: option.number("score_points"),
		})
		for _, target := range []string{option.text("trigger_field"), option.text("trigger_step")} {
			l.triggers[target] = append(l.triggers[target], questionnaire.Trigger{Field: field.ID, Option: option.text("id"), Sufficient: true})
		}
	}
	if slices.Contains(ancestors, id) || len(ancestors) > maxFieldDepth {
		return field
	}
	for _, child := range l.children[id] {
		content := l.fields[child.text("template_id")]
		if content == nil || child.text("instance") == "instance" {
			content = child
		}
		field.Children = append(field.Children, l.convert(child, content, append(slices.Clip(ancestors), id)))
	}
	return field
}

func (l *fieldLibrary) localized(r row, column string) any { return l.inSiteLanguages(r.json(column)) }

func (l *fieldLibrary) addTriggers(fields []questionnaire.Field) {
	for i := range fields {
		fields[i].TriggeredByOptions = l.triggers[fields[i].ID]
		l.addTriggers(fields[i].Children)
	}
}
