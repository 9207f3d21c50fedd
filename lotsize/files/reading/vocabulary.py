"""The words that planners put in headers, in the main European languages and a few others.

Case and accents do not matter. In a phrase, an underscore stands for a space or for none.
"""

# fmt: off
TIME_UNITS = {
    "year": "year years yr yrs annual yearly annum fy jahr jahre année an año ano anno jaar år vuosi rok év "
            "год рік yıl tahun 年 geschäftsjahr",
    "quarter": "quarter quarters qtr quarterly quartal trimestre kwartaal kvartal kwartał квартал 季度",
    "month": "month months mth mnth mo monthly monat monate mois mes meses mese mesi maand maanden månad "
             "måned kuukausi miesiąc měsíc hónap месяц місяць ay bulan 月 月份",
    "week": "week weeks wk wks weekly woche wochen kw cw kalenderwoche semaine semaines semana semanas "
            "settimana settimane weken vecka uke uge viikko tydzień týden неделя тиждень hafta minggu 周",
    "day": "day days daily tag tage jour jours día días giorno giorni dag dagen päivä dzień dni den день "
           "дней gün hari 日",
}
DATE = """date dates dt ds dteday datetime timestamp datum fecha data dato päivämäärä pvm дата tarih tanggal
    tgl termin ημερομηνία 日期 日付 날짜 bdter budat"""
PERIOD = """period periods t time bucket periode periodo période zeitraum okres období период період dönem
    yyyymm yearmonth yearweek"""
DAY_OF_MONTH = "day dd dom day_of_month tag jour día giorno dag dzień день gün 日"

ITEM_CODE = """sku item items article articles artikel artículo articolo artigo part material materiale matnr
    product products produkt produit producto produto prodotto référence referencia varenummer vare tuote
    towar indeks zboží артикул товар товара продукт продукция номенклатура материал ürün barang produk
    stockcode itemid itemcode itemno partno productid productcode ean gtin upc asin pn 商品 产品 品目 物料
    品番 품목 προϊόν cikkszám"""
ITEM_VAGUE = """model modell modèle modelo модель code codigo codice kod код ref reference name description
    desc bezeichnung désignation libellé descripción descrição descrizione omschrijving nazwa название
    наименование unique_id series"""
NAMING = """name description desc text title bezeichnung désignation libellé nom nombre nome descripción
    descrição descrizione naam omschrijving nazwa název название наименование nama"""
NUMBERING = "id no nr num number nummer numéro numero n code codigo cod codice kod код номер key ref"

DEMAND = """demand demands requirement requirements need needs bedarf nachfrage demande besoin besoins demanda
    domanda fabbisogno procura vraag behoefte efterfrågan etterspørsel efterspørgsel behov kysyntä popyt
    zapotrzebowanie poptávka kereslet cerere спрос потребность попит talep permintaan ζήτηση 需求 需求量 需要
    수요"""
QUANTITY = """qty quantity quantities qnty units pieces pcs volume cnt count menge anzahl stück stückzahl
    quantité quantités qté qte cantidad cant unidades quantidade qtd qtde quantità qtà pezzi aantal
    hoeveelheid antal antall mängd mengde määrä ilość množství počet mennyiség cantitate количество колво
    кол_во кількість miktar adet jumlah kuantitas ποσότητα 数量 수량 bdmng kwmeng lfimg"""
FORECAST = """forecast forecasts fcst fc prognose vorhersage prévision prévisions previsión pronóstico
    previsão previsione voorspelling prognos ennuste prognoza прогноз tahmin yhat 预测 plan budget"""
SALES = """sales sale sold usage consumption shipments shipped orders ordered issues issued actual actuals
    production absatz verkauf verkäufe verbrauch abgang vente ventes consommation sorties venta ventas vendas
    venda consumo vendite venduto verkoop verbruik afzet försäljning salg forbruk myynti sprzedaż zużycie
    prodej продажи продаж расход satış penjualan 销量 売上"""
VAGUE = "value values amount y wert valeur valor valore значение"

MONEY = """price prices cost costs revenue turnover value amount margin profit tax vat discount freight mrp
    preis kosten umsatz wert betrag erlös prix coût montant valeur chiffre ca precio coste costo importe
    valor ingresos preço custo receita prezzo importo valore fatturato prijs omzet bedrag waarde pris belopp
    hinta cena wartość koszt цена стоимость сумма выручка fiyat tutar harga 单价 金额 usd eur gbp chf dollars
    euro euros"""
OTHER = """min max minimum maximum avg average mean median std stdev sd cv variance error mape normalized
    normalised pct percent percentage share rate ratio rank score cumulative cum ytd running lower upper
    growth change diff delta stock inventory onhand hand balance backlog backorder backorders reorder rop eoq
    capacity weight lead leadtime returns returned bestand lager gewicht anteil mittelwert durchschnitt
    existencias inventario estoque giacenza scorta voorraad zapas остаток остатки запас stok temp temperature
    temperatura temperatur humidity rain rainfall precipitation precipitação wind windspeed weather holiday
    promo promotion flag weekday weekend workingday season hour uom einheit currency comment comments note
    received receipt receipts available purchased eingang zugang entrées entradas приход
    notes remark remarks bemerkung kommentar"""
GROUP = """category class group family type brand make segment department division customer client supplier
    vendor warehouse whse location site plant store shop branch depot region country city state channel
    market status buyer planner rep salesperson kategorie gruppe kunde lieferant werk filiale catégorie
    famille fournisseur entrepôt magasin categoría cliente proveedor almacén tienda loja fornitore magazzino
    klant leverancier klient magazyn категория группа клиент склад магазин поставщик
    werks lgort"""
DOCUMENT = """order invoice document doc transaction ticket receipt line batch lot po so auftrag beleg
    rechnung position pos charge commande facture pedido factura ordine fattura заказ заказа"""
SELLING = """sales sale sold customer client invoice revenue store absatz verkauf umsatz kunde vente ventes
    venta ventas vendas vendite cliente verkoop продажи продаж"""
INDEX = "id no nr index idx row rowid sno sl_no s_no sr_no instant unnamed_0 line pos lfd_nr n п_п"
MEASURE = """measure measures metric key_figure kennzahl variable scenario version data_type indicator
    attribute series_type values"""
SUM = """total totals subtotal sub_total grand_total sum overall overall_result result summe gesamt
    gesamtsumme zwischensumme gesamtergebnis ergebnis insgesamt total_général sous_total totaux somme
    total_general total_geral suma soma totale totale_complessivo totaal eindtotaal subtotaal totalt summa
    i_alt yhteensä razem ogółem celkem összesen итого итог всего общий_итог разом toplam genel_toplam
    合计 总计 合計 합계"""
AVERAGE = "average mean avg durchschnitt mittelwert moyenne promedio"
TOTAL = f"{SUM} {AVERAGE}"
EVERYTHING = "all alle tous toutes todos todas tutti tutte все company consolidated"
VOID = "cancelled canceled void deleted rejected storniert storno annulé annulée cancelado annullato отменен"
UNIT_OF_MEASURE = """uom unit um unit_of_measure base_unit me bme einheit mengeneinheit unité unidad unidade
    ед_изм"""

UNITS = """pc pcs piece pieces ea each unit units un u st stk stck stück pz pzs pza pezzi pce pces pièces ud
    uds und unidades szt ks шт ед kg g t lb lbs l ltr litres liters ml m cm mm ft box boxes case cases ctn
    carton cartons pallet pallets pack packs rolls bags кг 个 件 個"""
CURRENCIES = "usd eur gbp chf jpy cny inr cad aud brl mxn sek nok dkk pln czk huf rub kr zł kč руб rp rs r"

TERMS = {
    "min_order": """moq min_order_qty min_order_quantity minimum_order_quantity minimum_order_qty min_lot
        min_lot_size minimum_lot_size min_order_size minimum_order_size order_minimum mindestbestellmenge
        mindestmenge mindestlosgröße mindestabnahme quantité_minimale quantité_minimum_de_commande
        quantité_minimale_de_commande minimum_de_commande commande_minimum pedido_mínimo cantidad_mínima
        cantidad_mínima_de_pedido lote_mínimo quantidade_mínima ordine_minimo lotto_minimo minimale_afname
        minimale_bestelhoeveelheid minimalne_zamówienie минимальный_заказ минимальная_партия""",
    "setup_cost": """setup set_up_costs setup_costs ordering_cost ordering_costs order_costs fixed_cost
        fixed_order_cost fixed_ordering_cost cost_per_order bestellkosten rüstkosten bestellfixe_kosten
        coût_de_commande coût_de_passation coût_de_lancement coste_de_pedido costo_de_pedido costo_de_ordenar
        custo_de_pedido custo_de_setup costo_di_ordinazione costo_ordine bestelkosten koszt_zamówienia
        стоимость_размещения_заказа затраты_на_заказ""",
    "unit_cost": """unit_costs cost_per_unit purchase_price purchase_cost purchasing_cost buy_price cost_price
        standard_cost std_cost item_cost variable_cost production_cost unit_production_cost stückkosten
        einkaufspreis ek_preis einstandspreis coût_unitaire prix_d_achat coste_unitario costo_unitario
        precio_de_compra custo_unitário preço_de_compra prezzo_di_acquisto inkoopprijs kostprijs inköpspris
        cena_zakupu koszt_jednostkowy закупочная_цена себестоимость""",
    "holding_cost": """holding holding_costs inventory_cost inventory_holding_cost carrying_cost storage_cost
        inventory_carrying_cost unit_holding_cost lagerkosten lagerhaltungskosten coût_de_stockage
        coût_de_possession coste_de_almacenamiento costo_de_almacenamiento costo_de_mantener
        custo_de_armazenagem custo_de_estoque costo_di_mantenimento costo_di_stoccaggio voorraadkosten
        koszt_magazynowania стоимость_хранения затраты_на_хранение""",
    "backlog_cost": """backorder_cost backlogging_cost backordering_cost shortage_cost stockout_cost
        penalty_cost fehlmengenkosten coût_de_rupture coût_de_retard coste_de_rotura costo_de_faltante
        custo_de_falta costo_di_rottura""",
    "max_order": """max_order_qty max_order_quantity maximum_order_quantity max_lot_size maximum_lot_size
        order_capacity supplier_capacity production_capacity höchstbestellmenge maximale_bestellmenge
        maximale_losgröße commande_maximum pedido_máximo ordine_massimo максимальный_заказ""",
    "pack_size": """case_pack case_size pack_qty pack_quantity order_multiple lot_multiple units_per_case
        units_per_pack rounding_value spq vpe verpackungseinheit rundungswert colisage multiple_de_commande
        múltiplo_de_pedido multiplo_d_ordine кратность""",
    "lead_time": """lt supplier_lead_time delivery_time lieferzeit wiederbeschaffungszeit planlieferzeit délai
        délai_de_livraison délai_d_approvisionnement plazo_de_entrega tiempo_de_entrega prazo_de_entrega
        tempo_di_consegna levertijd ledtid czas_dostawy срок_поставки""",
    "fixed_orders": "fixed_order firm_order firm_orders firm_planned_orders",
    "opening_stock": """opening_inventory initial_stock initial_inventory starting_stock starting_inventory
        beginning_inventory on_hand stock_on_hand quantity_on_hand qty_on_hand on_hand_qty on_hand_quantity
        inventory_on_hand current_stock soh anfangsbestand lagerbestand stock_initial stock_inicial
        inventario_inicial estoque_inicial giacenza_iniziale beginvoorraad начальный_остаток""",
    "receipts": "scheduled_receipts scheduled_receipt geplante_zugänge réceptions_prévues",
    "safety_stock": """buffer_stock min_stock minimum_stock sicherheitsbestand mindestbestand
        stock_de_sécurité stock_de_seguridad estoque_de_segurança scorta_di_sicurezza veiligheidsvoorraad
        säkerhetslager zapas_bezpieczeństwa страховой_запас""",
    "max_stock": """max_inventory maximum_inventory storage_capacity warehouse_capacity höchstbestand
        maximalbestand stock_maximum stock_máximo estoque_máximo scorta_massima максимальный_запас""",
    "price_breaks": "price_break quantity_breaks price_tiers staffelpreise preisstaffel",
    "discount": "discount_type",
    "truck_size": "truck_capacity units_per_truck",
    "truck_cost": "cost_per_truck",
}

MONTHS = (
    "january januar jänner janvier enero janeiro gennaio januari tammikuu styczeń stycznia leden январь "
    "января ocak",
    "february februar février febrero fevereiro febbraio februari helmikuu luty lutego únor февраль февраля "
    "şubat",
    "march märz maerz mrz mars marzo março maart mrt marts maaliskuu marzec marca březen март марта mart "
    "maret",
    "april avril abril aprile huhtikuu kwiecień kwietnia duben апрель апреля nisan",
    "may mai mayo maio maggio mei maj toukokuu maja květen май мая mayıs",
    "june juni juin junio junho giugno kesäkuu czerwiec czerwca červen июнь июня haziran",
    "july juli juillet julio julho luglio heinäkuu lipiec lipca červenec июль июля temmuz",
    "august août agosto augustus augusti elokuu sierpień sierpnia srpen август августа ağustos agustus",
    "september septembre septiembre setembro settembre syyskuu wrzesień września září сентябрь сентября "
    "eylül",
    "october oktober octobre octubre outubro ottobre lokakuu październik października říjen октябрь октября "
    "ekim",
    "november novembre noviembre novembro marraskuu listopad listopada ноябрь ноября kasım",
    "december dezember décembre diciembre dezembro dicembre desember joulukuu grudzień grudnia prosinec "
    "декабрь декабря aralık",
)
WEEKDAYS = """monday tuesday wednesday thursday friday saturday sunday mon tue tues wed thu thur thurs fri sat
    sun montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so lundi mardi mercredi
    jeudi vendredi samedi dimanche lunes martes miércoles jueves viernes sábado domingo"""
# fmt: on
