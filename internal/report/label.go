package report

import (
	"context"

	"letterlock/internal/account"
	"letterlock/internal/fault"
	"letterlock/internal/storage/store"
	"letterlock/protocol"
	"letterlock/wire"
)

const maxLabels = 20

var errTooManyLabels = fault.New(fault.TooLarge, "too_many_labels", "A report has at most %d labels.", maxLabels)

// AddLabel adds a label, which a report's recipients share.
func (s *Service) AddLabel(ctx context.Context, caller account.Staff, id protocol.ReportID, in wire.NewItem) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		if err := a.add(store.Item{ID: in.ID, Kind: protocol.KindLabel}, in.EncBody); err != nil {
			return err
		}
		labels, err := a.Tx.ItemsOfKind(id, a.reader, protocol.KindLabel)
		if len(labels) > maxLabels {
			return errTooManyLabels
		}
		return err
	})
}

// RemoveLabel deletes a label, whoever added it.
func (s *Service) RemoveLabel(ctx context.Context, caller account.Staff, id protocol.ReportID, label protocol.ItemID) error {
	return s.change(ctx, caller, id, func(a *Access) error {
		item, err := a.Tx.Item(id, a.reader, label)
		if err != nil {
			return err
		}
		if item.Kind != protocol.KindLabel {
			return fault.NotFound
		}
		if err := a.Tx.DeleteItem(id, label); err != nil {
			return err
		}
		return a.record("label_removed", "")
	})
}
