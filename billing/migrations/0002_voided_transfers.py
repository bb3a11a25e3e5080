import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("billing", "0001_initial"),
        ("orders", "0002_bookings"),
    ]

    operations = [
        migrations.AlterField(
            model_name="balancetransfer",
            name="tenure",
            field=models.OneToOneField(
                null=True, on_delete=django.db.models.deletion.SET_NULL, related_name="+", to="orders.tenure"
            ),
        ),
    ]
