import django.db.models.deletion
import django.utils.timezone
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("orders", "0001_initial"),
    ]

    operations = [
        migrations.AlterModelOptions(
            name="order",
            options={
                "default_permissions": ("add", "change", "view"),
                "ordering": ["-pk"],
                "permissions": [
                    ("override_order", "Can override a refusal or a charge"),
                    ("undo_order", "Can void an order, or move its date"),
                ],
            },
        ),
        migrations.AddField(
            model_name="discount",
            name="agreed_until",
            field=models.DateField(help_text="When it was to end, before it was stopped.", null=True),
        ),
        migrations.AddField(
            model_name="discount",
            name="stopped_on",
            field=models.DateField(help_text="The day of the order that stopped it.", null=True),
        ),
        migrations.AddField(
            model_name="historicalorder",
            name="quoted_on",
            field=models.DateField(default=django.utils.timezone.localdate),
        ),
        migrations.AddField(
            model_name="order",
            name="quoted_on",
            field=models.DateField(default=django.utils.timezone.localdate),
        ),
        migrations.AlterField(
            model_name="historicalorder",
            name="status",
            field=models.CharField(
                choices=[
                    ("quoted", "Quoted"),
                    ("accepted", "Accepted"),
                    ("completed", "Completed"),
                    ("cancelled", "Cancelled"),
                    ("voided", "Voided"),
                ],
                default="quoted",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="order",
            name="status",
            field=models.CharField(
                choices=[
                    ("quoted", "Quoted"),
                    ("accepted", "Accepted"),
                    ("completed", "Completed"),
                    ("cancelled", "Cancelled"),
                    ("voided", "Voided"),
                ],
                default="quoted",
                max_length=10,
            ),
        ),
        migrations.AlterField(
            model_name="orderservice",
            name="waiting",
            field=models.BooleanField(
                default=False, help_text="No other order may name the service until this one is done."
            ),
        ),
        migrations.CreateModel(
            name="OrderLine",
            fields=[
                ("id", models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name="ID")),
                ("code", models.CharField(db_index=True, max_length=40)),
                ("action", models.CharField(max_length=12)),
                ("day", models.DateField()),
                ("starts_a_term", models.BooleanField()),
                ("void", models.BooleanField(help_text="Another order has taken away what it depends on.")),
                ("data", models.JSONField()),
                (
                    "order",
                    models.ForeignKey(
                        on_delete=django.db.models.deletion.PROTECT, related_name="lines", to="orders.order"
                    ),
                ),
                (
                    "service",
                    models.ForeignKey(
                        help_text="Set on completion.",
                        null=True,
                        on_delete=django.db.models.deletion.PROTECT,
                        related_name="+",
                        to="orders.service",
                    ),
                ),
            ],
            options={
                "ordering": ["pk"],
                "default_permissions": (),
            },
        ),
    ]
